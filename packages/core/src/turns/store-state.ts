import { hasCode, OffshootError } from '../base/errors.ts';
import { MIB } from '../base/limits.ts';
import { Listeners } from '../base/listeners.ts';
import type { Problem } from '../base/problem.ts';
import { finish } from '../base/steps.ts';
import type { Codecs } from '../codec/codecs.ts';
import { TABLE_NAMES } from './file-names.ts';
import { Findings } from './findings.ts';
import { fixedView } from '../device/fixed-view.ts';
import { stageFiles, type TableFiles } from './storage/staged-file.ts';
import { Storage } from './storage/storage.ts';
import type { StoreDevices } from './storage/store-devices.ts';
import { readIndexCache, writeIndexCache } from './tables/index-cache.ts';
import { Tables } from './tables/tables.ts';
import type { Change } from './types.ts';

export interface Tuning {
  /** How much the journal holds before a checkpoint. */
  checkpointBytes: number;
  /** A store with fewer turns opens quickly without an index cache. */
  indexCacheTurns: number;
}

const DEFAULT_TUNING: Tuning = { checkpointBytes: 4 * MIB, indexCacheTurns: 2000 };
/** The cache is rewritten once this share of the turns is newer, which keeps the cost linear. */
const STALE_SHARE = 1 / 8;
/** No call waits behind a closing, and the next opening has to read whatever is newer. */
const STALE_SHARE_AT_CLOSE = 1 / 128;

/** An open store's tables, and the transactions that change them. */
export class StoreState {
  readonly storage: Storage;
  readonly codecs: Codecs;
  readonly repairs: Problem[];
  readonly listeners = new Listeners<readonly Change[]>();
  /** Counts the times that the tables were replaced, after which no row or cached turn holds. */
  version = 0;
  readonly #tuning: Tuning;
  #tables: Tables | undefined;
  #changes: Change[] = [];
  #depth = 0;
  #compactions = 0;
  #cachedTurns = 0;
  #longWrite: string | undefined;
  #isClosed = false;

  constructor(devices: StoreDevices, codecs: Codecs, isRelaxed: boolean, tuning?: Partial<Tuning>) {
    const findings = new Findings('open');
    this.#tuning = { ...DEFAULT_TUNING, ...tuning };
    this.codecs = codecs;
    this.storage = new Storage(devices, codecs, findings, { ...this.#tuning, isRelaxed });
    this.#tables = this.#load(findings);
    this.repairs = findings.problems;
  }

  get tables(): Tables {
    if (this.#isClosed) throw new OffshootError('ECLOSED', 'The store is closed.');
    return (this.#tables ??= this.#load(new Findings('open')));
  }

  /** What the open transaction has written so far. */
  get pendingBytes(): number {
    return this.storage.list.reduce((sum, file) => sum + file.uncommittedBytes, 0);
  }

  /** Runs `work` as one commit, or as part of the one that is open. If it throws, it is undone. */
  write<T>(work: (tables: Tables) => T): T {
    const isOutermost = this.#depth === 0;
    const tables = this.#writableTables();
    if (isOutermost && this.storage.isCheckpointDue) this.#checkpoint();
    const sizes = this.storage.list.map((file) => file.size);
    const changeCount = this.#changes.length;
    let result: T;
    this.#depth++;
    try {
      result = work(tables);
      if (isOutermost) this.storage.commit();
    } catch (error) {
      this.#changes.length = changeCount;
      this.#rollBack(sizes);
      throw error;
    } finally {
      this.#depth--;
    }
    if (isOutermost && this.#changes.length > 0) this.listeners.emit(this.#changes.splice(0));
    return result;
  }

  /** Tells the listeners, once the open transaction commits. */
  announce(change: Change): void {
    this.#changes.push(change);
  }

  /** Compaction would erase the turns of an unfinished import, so they take turns. */
  beginLongWrite(what: string): () => void {
    this.#writableTables();
    this.checkNoBatch(what);
    if (this.#longWrite) {
      throw new OffshootError('ECONFLICT', `Cannot start ${what} during ${this.#longWrite}.`);
    }
    this.#longWrite = what;
    return () => void (this.#longWrite = undefined);
  }

  checkNoBatch(what: string): void {
    if (this.#depth > 0) throw new OffshootError('EINVAL', `A batch cannot hold ${what}.`);
  }

  /** Adopts the tables that compaction has put in place. */
  replaceTables(tables: Tables): void {
    this.#tables = tables;
    this.#cachedTurns = 0;
    this.#compactions++;
    this.version++;
  }

  /** The files as they are now, which later writes leave alone. */
  freeze(): TableFiles {
    this.checkNoBatch('a copy of the store');
    const [{ files }, compactions] = [this.tables, this.#compactions];
    const frozen = stageFiles((name) => {
      const read = (into: Uint8Array, at: number): number => {
        if (compactions === this.#compactions) return this.tables.files[name].read(into, at);
        throw new OffshootError('ECONFLICT', 'The store was compacted meanwhile. Try again.');
      };
      return fixedView({ read }, files[name].size);
    });
    for (const file of Object.values(frozen)) file.vouchedSize = file.size;
    return frozen;
  }

  close(): void {
    if (this.#isClosed) return;
    this.checkNoBatch('the closing of its store');
    try {
      if (this.storage.devices.readOnly) return;
      this.storage.finishWriting();
      this.refreshIndexCache(STALE_SHARE_AT_CLOSE);
    } catch (error) {
      // On a full disk the commits stay in the journal, where the next opening finds them.
      if (!hasCode(error, 'ENOSPC')) throw error;
    } finally {
      this.#isClosed = true;
      this.#tables = undefined;
      this.storage.devices.close();
    }
  }

  /** For when all is checkpointed. */
  refreshIndexCache(staleShare = STALE_SHARE): void {
    const count = this.#tables?.tree.count ?? 0;
    const isStale = count - this.#cachedTurns > count * staleShare;
    if (!this.#tables || count < this.#tuning.indexCacheTurns || !isStale) return;
    this.#cachedTurns = count;
    try {
      writeIndexCache(this.storage.devices.indexCache, this.#tables, this.codecs);
    } catch {
      // The next opening is slower, and no more.
    }
  }

  #writableTables(): Tables {
    const { tables } = this;
    if (!this.storage.devices.readOnly) return tables;
    throw new OffshootError('EROFS', 'The store is open read-only.');
  }

  #checkpoint(): void {
    this.storage.checkpoint();
    // An import would make it stale again at once, and other calls wait while it is written.
    if (!this.#longWrite) this.refreshIndexCache();
  }

  #load(findings: Findings): Tables {
    const { files, devices } = this.storage;
    const cached = readIndexCache(devices.indexCache, files, this.codecs);
    const tables = cached?.tables ?? new Tables(files, this.codecs);
    this.#cachedTurns = tables.tree.count;
    finish(tables.load(findings, cached?.loaded));
    return tables;
  }

  /** Failures are rare, so the tables are read again rather than taught to undo. */
  #rollBack(sizes: number[]): void {
    TABLE_NAMES.forEach((name, index) => {
      const [file, size] = [this.storage.files[name], sizes[index] ?? 0];
      if (file.size === size) return;
      file.cut(size);
      this.#tables = undefined;
      this.version++;
    });
  }
}
