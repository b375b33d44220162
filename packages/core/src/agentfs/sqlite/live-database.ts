import { Line } from '../../base/line.ts';
import { SharedJob } from '../../base/shared-job.ts';
import { finish, type Steps, type TaskOptions } from '../../base/steps.ts';
import { readRange, type Device } from '../../device/device.ts';
import { FreezableDevice } from '../../device/freezable-device.ts';
import { MemoryDevice } from '../../device/memory-device.ts';
import type { ImageCompactReport } from '../../fs/image.ts';
import { DatabaseFile, JOURNAL_MODE, type FileOptions } from './database-file.ts';
import { FrozenDatabase } from './frozen-database.ts';
import { emptyLog, logPages, overwrite } from './replace-pages.ts';

/** A write spoils the copy that a compaction is making. After so many, it works in one step. */
const COPY_ATTEMPTS = 2;

/** Passes every call to a device that can be exchanged. */
function redirected(target: Device): Device & { target: Device } {
  return {
    target,
    get size() {
      return this.target.size;
    },
    read(into, at) {
      return this.target.read(into, at);
    },
    write(bytes, at) {
      this.target.write(bytes, at);
    },
    truncate(size) {
      this.target.truncate(size);
    },
    flush() {
      this.target.flush();
    },
    close: () => undefined,
  };
}

/** A database with its log, which stays in use while it is verified, copied or compacted. */
export class LiveDatabase {
  readonly file: DatabaseFile;
  readonly #main: FreezableDevice;
  readonly #log: FreezableDevice;
  readonly #options: FileOptions;
  readonly #compactions = new Line();
  readonly #job = new SharedJob();
  /** What a failed compaction has left to do before anything else is written. */
  readonly #owed: (() => Steps<void>)[] = [];

  private constructor(
    file: DatabaseFile,
    main: FreezableDevice,
    log: FreezableDevice,
    options: FileOptions,
  ) {
    this.file = file;
    this.#main = main;
    this.#log = log;
    this.#options = options;
  }

  static async open(device: Device, wal: Device, options: FileOptions): Promise<LiveDatabase> {
    const [main, log] = [new FreezableDevice(device), new FreezableDevice(wal)];
    return new LiveDatabase(await DatabaseFile.open(main, { ...options, log }), main, log, options);
  }

  beforeChange(): void {
    this.file.sql.checkOpen();
    this.#job.finish();
    if (this.#owed.length > 0) finish(this.#settle());
    this.file.vouch();
  }

  checkpoint(): void {
    this.beforeChange();
    this.file.checkpoint();
  }

  freeze(): FrozenDatabase {
    this.file.sql.checkOpen();
    // While a compaction overwrites the pages, only its log makes them whole.
    const logBytes = this.#owed.length > 0 ? this.#log.size : this.file.committedLogBytes;
    return new FrozenDatabase(this.#options.name, this.#main.freeze(), this.#log.freeze(logBytes));
  }

  /** Writes every page anew, and leaves no old one in either file. */
  compact(task: TaskOptions = {}): Promise<ImageCompactReport> {
    return this.#compactions.run(async () => {
      for (let attempt = 0; ; attempt++) {
        // The old log would otherwise lie beside the new pages.
        this.checkpoint();
        const bytesBefore = this.#main.size;
        const bytesAfter =
          attempt < COPY_ATTEMPTS ? await this.#replaceByCopy(task) : this.#rewriteAtOnce();
        if (bytesAfter !== undefined) return { bytesBefore, bytesAfter };
      }
    }, task.signal);
  }

  #rewriteAtOnce(): number {
    this.file.sql.run('VACUUM');
    this.checkpoint();
    return this.#main.size;
  }

  /** Returns the new size, or nothing if the database was written while it was copied. */
  async #replaceByCopy(task: TaskOptions): Promise<number | undefined> {
    const [{ logWrites }, frozen, copy] = [this.file, this.freeze(), new MemoryDevice()];
    await frozen.copyTo(copy, task).finally(() => frozen.close());
    copy.write(readRange(this.#main, JOURNAL_MODE.at, JOURNAL_MODE.bytes), JOURNAL_MODE.at);
    // The old instance has the old pages in its cache. Its successor reads the copy until that is in place.
    const [main, log] = [redirected(copy), redirected(new MemoryDevice())];
    const successor = await DatabaseFile.open(main, { ...this.#options, log });
    this.file.sql.checkOpen();
    if (this.file.logWrites !== logWrites) return undefined;
    const onPlaced = (): void => void ([main.target, log.target] = [this.#main, this.#log]);
    return this.#job.run(this.#install(copy, successor, onPlaced), task);
  }

  *#install(copy: Device, successor: DatabaseFile, onPlaced: () => void): Steps<number> {
    const [main, log] = [this.#main, this.#log];
    let isCommitted = false;
    try {
      yield* logPages(copy, successor.setting('page_size'), log);
      isCommitted = true;
    } finally {
      if (!isCommitted) this.#dropLog();
    }
    this.file.takeOver(successor);
    this.#owed.push(
      () => overwrite(copy, main),
      function* () {
        yield* emptyLog(log);
        onPlaced();
      },
    );
    yield* this.#settle();
    return main.size;
  }

  #dropLog(): void {
    this.#owed.push(() => emptyLog(this.#log));
    try {
      finish(this.#settle());
    } catch {
      // The next change tries again, and the failure that led here is the one to report.
    }
  }

  /** A stage that fails starts again from its beginning, since a failed flush may drop its writes. */
  *#settle(): Steps<void> {
    for (let stage; (stage = this.#owed[0]); this.#owed.shift()) yield* stage();
  }
}
