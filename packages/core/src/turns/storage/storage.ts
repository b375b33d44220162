import { MIB } from '../../base/limits.ts';
import { finish, type Steps } from '../../base/steps.ts';
import type { Codecs } from '../../codec/codecs.ts';
import type { Device } from '../../device/device.ts';
import { TABLE_NAMES } from '../file-names.ts';
import type { Findings } from '../findings.ts';
import { CompactionFile, eraseCompaction, vouchForSeal } from './compaction-file.ts';
import { Sizes } from './journal-format.ts';
import { replayJournal } from './journal-replay.ts';
import { Journal } from './journal.ts';
import { stageFiles, type StagedFile, type TableFiles } from './staged-file.ts';
import type { StoreDevices } from './store-devices.ts';

const COPY_BYTES = MIB;
/** Flushing along the way keeps the last flush from stalling other calls. */
const COPIES_PER_FLUSH = 8;

export interface StorageOptions {
  isRelaxed: boolean;
  /** How much the journal holds before a checkpoint is due. */
  checkpointBytes: number;
}

/**
 * Makes appends to the table files atomic and durable. It knows nothing of their records.
 * Nothing is written until the first commit, so a store opens and reads on a full disk.
 */
export class Storage {
  readonly devices: StoreDevices;
  #files: TableFiles;
  #list: StagedFile[];
  readonly #journal: Journal;
  readonly #codecs: Codecs;
  readonly #checkpointBytes: number;
  #isVouched = false;
  #isResumed = false;
  /** A checkpoint that failed has to be repeated before the next commit. */
  #isCheckpointOwed = false;
  #compaction: 'none' | 'abandoned' | 'filling' | 'sealed' | 'copying back';

  constructor(devices: StoreDevices, codecs: Codecs, findings: Findings, options: StorageOptions) {
    const sealed = CompactionFile.openSealed(devices.compaction, codecs, findings);
    this.devices = devices;
    this.#codecs = codecs;
    this.#checkpointBytes = options.checkpointBytes;
    this.#compaction = sealed ? 'sealed' : devices.compaction.size > 0 ? 'abandoned' : 'none';
    this.#files = stageFiles((name, index) => sealed?.part(index) ?? devices.table(name));
    this.#list = Object.values(this.#files);
    const state = replayJournal(devices.journal, this.#files, codecs, findings);
    this.#journal = new Journal(devices.journal, state, codecs, options.isRelaxed);
  }

  get files(): TableFiles {
    return this.#files;
  }

  /** The same files, in the order of `TABLE_NAMES`. */
  get list(): readonly StagedFile[] {
    return this.#list;
  }

  get isUncommitted(): boolean {
    return this.#list.some((file) => file.isUncommitted);
  }

  get isCheckpointDue(): boolean {
    if (this.#compaction === 'copying back') return false;
    return (
      this.#isCheckpointOwed ||
      this.#compaction === 'sealed' ||
      this.#journal.usedBytes >= this.#checkpointBytes
    );
  }

  /** What opening found may be in the system's cache alone, if the last writer failed or was killed. */
  vouch(): void {
    if (this.#isVouched) return;
    vouchForSeal(this.devices.compaction);
    this.#journal.vouch();
    this.#isVouched = true;
  }

  commit(): void {
    // Even a call that changes nothing, such as a repeated append, rests on what was found.
    this.vouch();
    if (!this.isUncommitted) return;
    this.#prepare();
    this.#journal.commit(this.#list);
    for (const file of this.#list) file.markCommitted();
  }

  /** Moves all commits from the journal into the table files. */
  checkpoint(): void {
    if (!this.#isCheckpointOwed) this.commit();
    if (this.#compaction === 'sealed' || this.#compaction === 'copying back') {
      finish(this.copyBack());
    }
    this.#prepare();
    this.#isCheckpointOwed = true;
    this.#journal.announceChange();
    for (const file of this.#list.filter((staged) => staged.writeOut())) file.device.flush();
    for (const file of this.#list) file.settle();
    this.#journal.restart(Sizes.vouched, this.#deviceSizes());
    this.#isCheckpointOwed = false;
    if (this.devices.journal.size > 2 * this.#checkpointBytes + MIB) this.#journal.trim();
  }

  /** Leaves the table files complete without the journal. Writes nothing if they are already. */
  finishWriting(): void {
    const isBehind = this.#journal.usedBytes > 0 || this.isUncommitted;
    this.abandonCompaction();
    if (!isBehind && !this.#isResumed && this.#compaction === 'none') return;
    this.checkpoint();
    this.#journal.trim();
  }

  /** Returns empty files to fill, which `replaceFiles` then puts in place of the present ones. */
  startCompaction(): { file: CompactionFile; files: TableFiles } {
    this.checkpoint();
    this.#compaction = 'filling';
    const file = new CompactionFile(this.devices.compaction);
    return { file, files: stageFiles((_, index) => file.part(index)) };
  }

  abandonCompaction(): void {
    if (this.#compaction !== 'filling') return;
    this.#compaction = 'abandoned';
    try {
      this.#prepare();
    } catch {
      // The next commit tries again, and reports the failure if it persists.
    }
  }

  replaceFiles(file: CompactionFile, files: TableFiles): void {
    this.checkpoint();
    // Both describe the old files, and both may hold text that is to be erased.
    erase(this.devices.indexCache);
    this.#isCheckpointOwed = true;
    this.#journal.announceChange();
    this.#journal.trim();
    this.#isCheckpointOwed = false;
    file.seal(this.#codecs);
    this.#compaction = 'sealed';
    this.#files = files;
    this.#list = Object.values(files);
  }

  /** Copies a sealed compaction over the table files. Commits may go on between the steps. */
  *copyBack(): Steps<void> {
    const total = this.#list.reduce((sum, file) => sum + file.device.size, 0);
    const buffer = new Uint8Array(Math.min(total, COPY_BYTES));
    let [done, copies] = [0, 0];
    this.#compaction = 'copying back';
    try {
      for (const name of TABLE_NAMES) {
        const [file, target] = [this.#files[name], this.devices.table(name)];
        if (file.device === target) continue;
        for (let at = 0; at < file.device.size; at += buffer.length) {
          const count = file.device.read(buffer, at);
          target.write(buffer.subarray(0, count), at);
          if (++copies % COPIES_PER_FLUSH === 0) target.flush();
          yield { phase: 'Replacing', done: (done += count), total };
        }
        target.truncate(file.device.size);
        target.flush();
        file.device = target;
      }
      yield* eraseCompaction(this.devices.compaction);
      this.#compaction = 'none';
    } finally {
      if (this.#compaction === 'copying back') this.#compaction = 'sealed';
    }
  }

  #prepare(): void {
    // An attempt whose seal failed may be sealed on disk all the same, and would undo new commits.
    if (this.#compaction === 'abandoned') {
      erase(this.devices.compaction);
      this.#compaction = 'none';
    }
    if (this.#isResumed) return;
    this.#journal.resume(this.#deviceSizes());
    this.#isResumed = true;
  }

  #deviceSizes(): number[] {
    return this.#list.map((file) => file.device.size);
  }
}

function erase(device: Device): void {
  device.truncate(0);
  device.flush();
}
