import { messageOf, OffshootError } from '../../base/errors.ts';
import type { Device } from '../../device/device.ts';
import { writeAgain } from '../../device/write-again.ts';
import { GatheringFile } from './gathering-file.ts';

/**
 * The `-wal` file. SQLite always asks it to sync, so that a failed write fails its commit. With
 * relaxed durability the flush is then put off, until the order of writes depends on it.
 */
export class LogFile extends GatheringFile {
  /** Where the last commit ends. A failed one may lie behind it, looking whole. */
  committedBytes: number;
  writes = 0;
  readonly #device: Device;
  readonly #isRelaxed: boolean;
  #isVouched: boolean;
  #writtenTo = 0;
  #hasNewHeader = false;
  #lost: OffshootError | undefined;

  constructor(device: Device, isRelaxed: boolean) {
    super(device);
    this.#device = device;
    this.#isRelaxed = isRelaxed;
    this.committedBytes = device.size;
    this.#isVouched = device.size === 0;
  }

  /** Makes the frames that were found durable, before others follow them or a checkpoint copies them. */
  vouch(): void {
    if (this.#isVouched) return;
    writeAgain(this.#device, 0, this.#device.size);
    this.#device.flush();
    this.#isVouched = true;
  }

  override write(bytes: Uint8Array, at: number): void {
    if (this.#lost) throw this.#lost;
    this.vouch();
    this.#hasNewHeader ||= at === 0;
    this.#writtenTo = Math.max(this.#writtenTo, at + bytes.length);
    this.writes++;
    super.write(bytes, at);
  }

  override truncate(size: number): void {
    this.committedBytes = Math.min(this.committedBytes, size);
    super.truncate(size);
  }

  override discard(): void {
    this.#writtenTo = 0;
    super.discard();
  }

  override sync(): void {
    // Under the old header, a part of the old frames would be replayed over newer pages.
    if (this.#isRelaxed && !this.#hasNewHeader) this.drain();
    else this.flush();
    if (this.#writtenTo > 0) [this.committedBytes, this.#writtenTo] = [this.#writtenTo, 0];
  }

  flush(): void {
    if (this.#lost) throw this.#lost;
    this.vouch();
    this.drain();
    try {
      super.sync();
    } catch (cause) {
      // A later flush may succeed without saving them, and later commits would build on a hole.
      if (this.#isRelaxed) {
        const message = `Recent changes may be lost: ${messageOf(cause)} Open the database again.`;
        this.#lost = new OffshootError('EIO', message, { cause });
      }
      throw cause;
    }
    this.#hasNewHeader = false;
  }
}

/** The database file, in which a page may be overwritten only once the log holds it durably. */
export class LoggedFile extends GatheringFile {
  readonly #log: LogFile;

  constructor(device: Device, log: LogFile) {
    super(device);
    this.#log = log;
  }

  override write(bytes: Uint8Array, at: number): void {
    this.#log.flush();
    super.write(bytes, at);
  }
}
