import { OffshootError } from '../../base/errors.ts';
import { KIB, MIB } from '../../base/limits.ts';
import type { Problem } from '../../base/problem.ts';
import { closedError, readOnlyError } from '../../device/guarded-device.ts';
import { isRemoval, type Change } from '../axiom/changes.ts';
import { writeEntry } from '../axiom/entries.ts';
import { frameHeader } from '../axiom/frames.ts';
import type { ContentBuilder } from '../content/content-builder.ts';
import { Writer } from '../encoding/cursor.ts';
import { applyChange } from './apply-change.ts';
import { addCheckpoint } from './checkpoints.ts';
import type { ImageState } from './image-state.ts';
import type { Loaded } from './load.ts';
import { SizeLimit } from './size-limit.ts';

export interface StoreOptions {
  readOnly: boolean;
  isStrict: boolean;
  maxBytes: number;
}

/** Opening replays about this much of the log at most. */
const CHECKPOINT_EVERY_BYTES = 256 * KIB;

/** The one writer: it turns proposed changes into commits, and commits into checkpoints. */
export class Store {
  readonly problems: readonly Problem[];
  readonly options: StoreOptions;
  readonly limit: SizeLimit;
  /** Content that is being taken in, which no tree names yet. */
  readonly staging = new Set<ContentBuilder>();
  isCollecting = false;
  readonly #state: ImageState;
  /** The entries of the open transaction. */
  #entries = new Writer();
  #depth = 0;
  #onlyRemoves = true;
  #hasWritten = false;
  #isClosed = false;
  #retryAtBytes = 0;

  constructor({ state, problems }: Loaded, options: StoreOptions) {
    this.#state = state;
    this.problems = problems;
    this.options = options;
    this.limit = new SizeLimit(state, options.maxBytes);
  }

  get state(): ImageState {
    if (!this.#isClosed) return this.#state;
    throw closedError(this.#state.blocks.name);
  }

  checkWritable(): void {
    if (this.options.readOnly) throw readOnlyError(this.state.blocks.name);
  }

  checkIdle(call: string): void {
    if (this.#depth > 0)
      throw new OffshootError('EINVAL', `\`${call}\` cannot be part of a batch.`);
  }

  /** Runs `work` as one commit, or as part of the open one. A throw undoes its part. */
  transaction<T>(work: () => T, isDurable = this.options.isStrict): T {
    this.checkWritable();
    if (this.#depth > 0) return this.#undoable(work);
    this.limit.allow('writing');
    const result = this.#commit(work, isDurable);
    const everyBytes = Math.min(CHECKPOINT_EVERY_BYTES, this.options.maxBytes / 64);
    if (this.#state.replayBytes > this.#retryAtBytes + everyBytes) this.#tryCheckpoint();
    return result;
  }

  /** Proposes a change in the open transaction. Nothing outside it sees the change before the commit. */
  submit(change: Change, time = Date.now()): void {
    const state = this.#state;
    applyChange(state.catalog, state.nodes, { change, time, sequence: state.tip.sequence + 1 });
    state.tip = writeEntry(this.#entries, state.content.codecs, state.tip, change, time);
    this.#onlyRemoves &&= isRemoval(change);
  }

  /** Stores every branch that only the log can rebuild, with the room held back for a collection. */
  storeForCollection(): void {
    this.limit.allow('collecting');
    this.#storeBranches();
  }

  flush(): void {
    const { blocks, log } = this.state;
    if (this.options.readOnly) return;
    if (log.durableNumber < log.position.number) blocks.prepare();
    log.flush();
  }

  close(): void {
    if (this.#isClosed) return;
    this.checkIdle('close');
    const { blocks, replayBytes, log } = this.#state;
    try {
      // Writes that failed have said so. Only those still waiting for a flush have this to say.
      const isSettled =
        blocks.hasFailed && (this.options.isStrict || log.durableNumber === log.position.number);
      if (!this.#hasWritten || isSettled) return;
      if (replayBytes > 0) this.#tryCheckpoint();
      log.clearDebris();
      blocks.trim();
      log.flush();
    } finally {
      this.#isClosed = true;
      blocks.close();
    }
  }

  #commit<T>(work: () => T, isDurable: boolean): T {
    const state = this.state;
    const { blocks, content, catalog } = state;
    const [firstObject, firstSequence] = [content.index.count, state.tip.sequence + 1];
    const sizeBefore = blocks.size;
    this.#onlyRemoves = true;
    try {
      return this.#undoable(() => {
        const result = work();
        const records = content.index.slice(firstObject);
        if (records.length + this.#entries.length > 0)
          this.#append(records, firstSequence, sizeBefore);
        // Even a call that changes nothing may rest on a commit that was found unflushed.
        if (isDurable && state.log.durableNumber < state.log.position.number) this.flush();
        return result;
      });
    } catch (error) {
      this.#tidyUp(sizeBefore);
      throw error;
    } finally {
      if (this.#entries.length > MIB) this.#entries = new Writer();
      this.#entries.length = 0;
      blocks.settle();
      catalog.settle();
    }
  }

  #append(records: Uint8Array, firstSequence: number, sizeBefore: number): void {
    const state = this.#state;
    this.#hasWritten = true;
    if (this.#entries.length > 0) {
      const onlyRemoves = this.#onlyRemoves && records.length === 0;
      this.limit.allow(onlyRemoves ? 'deleting' : 'writing');
      // Right after a collection there is no other way to make room.
      if (!onlyRemoves || state.replayBytes > 0) this.limit.checkRoomToStore();
    }
    state.content.packer.drain();
    state.log.append(records, this.#entries.view(), firstSequence);
    state.blocks.growAhead(sizeBefore);
    state.replayBytes += frameHeader.size + records.length + this.#entries.length;
  }

  #undoable<T>(work: () => T): T {
    const state = this.#state;
    const { blocks, content, catalog, tip } = state;
    const undos = [blocks.savepoint(), content.packer.savepoint(), catalog.savepoint()];
    const [objects, entriesBytes] = [content.index.count, this.#entries.length];
    this.#depth++;
    try {
      return work();
    } catch (error) {
      for (const undo of undos) undo();
      content.index.truncate(objects);
      this.#entries.length = entriesBytes;
      state.tip = tip;
      throw error;
    } finally {
      this.#depth--;
    }
  }

  /** Wipes half a commit, and gives back the room that a failed write took. */
  #tidyUp(sizeBefore = 0): void {
    const { blocks, log } = this.#state;
    if (blocks.preparation) return;
    try {
      log.clearDebris();
      blocks.trim(sizeBefore);
    } catch (error) {
      // The failure that led here is the one to report. The next commit wipes first.
      if (!(error instanceof OffshootError)) throw error;
    }
  }

  #storeBranches(): void {
    const { catalog, nodes } = this.#state;
    this.#commit(() => {
      for (const name of catalog.branches.changed) {
        const tree = catalog.branches.rows.get(name);
        if (typeof tree === 'object') catalog.branches.set(name, nodes.store(tree));
      }
    }, false);
  }

  /** The log has everything, so a checkpoint that fails only makes opening slower. */
  #tryCheckpoint(): void {
    try {
      this.limit.allow('writing');
      this.#storeBranches();
      addCheckpoint(this.#state);
    } catch (error) {
      if (!(error instanceof OffshootError) || error.code === 'EINTERNAL') throw error;
      this.#tidyUp();
    }
    this.#retryAtBytes = this.#state.replayBytes;
  }
}
