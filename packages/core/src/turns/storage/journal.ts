import { ByteBuffer } from '../../base/byte-buffer.ts';
import { hasCode, OffshootError } from '../../base/errors.ts';
import { KIB, MIB } from '../../base/limits.ts';
import type { Codecs } from '../../codec/codecs.ts';
import { u64 } from '../../codec/layout.ts';
import type { Device } from '../../device/device.ts';
import { writeAgain } from '../../device/write-again.ts';
import { writeZeros } from '../../device/write-zeros.ts';
import {
  COMMIT_MAGIC,
  commitHeader,
  entryHeader,
  FIRST_COMMIT_AT,
  journalHeader,
  journalSignature,
  Sizes,
  SIZES_BYTES,
} from './journal-format.ts';
import type { JournalHeader, JournalState } from './journal-replay.ts';
import type { StagedFile } from './staged-file.ts';

const LEAST_GROWTH_BYTES = 16 * KIB;
const MOST_GROWTH_BYTES = MIB;

/** Writes commits: one checksummed record each, and one flush. */
export class Journal {
  readonly #device: Device;
  readonly #codecs: Codecs;
  readonly #isRelaxed: boolean;
  readonly #record = new ByteBuffer();
  #header: JournalHeader | undefined;
  #epoch: number;
  #end: number;
  #durableTo = FIRST_COMMIT_AT;
  #failure: OffshootError | undefined;

  constructor(device: Device, state: JournalState, codecs: Codecs, isRelaxed: boolean) {
    this.#device = device;
    this.#codecs = codecs;
    this.#isRelaxed = isRelaxed;
    this.#header = state.header;
    this.#epoch = state.epoch;
    this.#end = state.end;
  }

  /** The bytes of commits since the last checkpoint. */
  get usedBytes(): number {
    return this.#end - FIRST_COMMIT_AT;
  }

  /** Makes the commits that were found durable. It needs no room. */
  vouch(): void {
    writeAgain(this.#device, 0, this.#end);
    // What lies beyond a torn commit must not come back to life behind a new one.
    this.trim();
  }

  /** Readies a journal that was found on disk, and vouched for, for more commits. */
  resume(sizes: number[]): void {
    const header = this.#header;
    const isCurrent = header?.sizes.every((size, index) => size === sizes[index]);
    if (this.usedBytes === 0 && !isCurrent) this.restart(Sizes.found, sizes);
    else if (!header) this.announceChange();
  }

  commit(files: readonly StagedFile[]): void {
    if (this.#failure) throw this.#failure;
    const record = this.#encode(files);
    this.#reserve(this.#end + record.length);
    this.#device.write(record, this.#end);
    if (!this.#isRelaxed) this.#flush(this.#end + record.length);
    this.#end += record.length;
    this.#record.truncate(0);
  }

  /** Makes every commit durable, and says that the table files are about to change. */
  announceChange(): void {
    this.#writeHeader({ epoch: this.#epoch, sizesAre: Sizes.changing, sizes: [] });
  }

  /** Retires all commits, which the table files hold by now. */
  restart(sizesAre: number, sizes: number[]): void {
    const epoch = (this.#epoch + 1) >>> 0;
    this.#writeHeader({ epoch, sizesAre, sizes });
    this.#epoch = epoch;
    this.#end = this.#durableTo = FIRST_COMMIT_AT;
  }

  /** Gives back the space after the last commit, and with it the text of retired commits. */
  trim(): void {
    if (this.#device.size > this.#end) this.#device.truncate(this.#end);
    this.#flush(this.#end);
  }

  #encode(files: readonly StagedFile[]): Uint8Array {
    this.#record.reset(commitHeader.size);
    files.forEach((file, index) => {
      if (!file.isUncommitted) return;
      const { at, bytes } = file.uncommitted();
      const entry = { file: index, at, length: bytes.length };
      entryHeader.write(this.#record.extend(entryHeader.size), 0, entry);
      this.#record.append(bytes);
    });
    const record = this.#record.view();
    commitHeader.write(record, 0, {
      magic: COMMIT_MAGIC,
      epoch: this.#epoch,
      at: this.#end,
      durableTo: this.#durableTo,
      length: record.length - commitHeader.size,
      entriesCrc: this.#codecs.crc32(record.subarray(commitHeader.size)),
    });
    return record;
  }

  /** Real zeros, not a hole: overwriting them later needs no flush of the file's metadata. */
  #reserve(end: number): void {
    const { size } = this.#device;
    if (end <= size) return;
    const growth = Math.min(Math.max(size, LEAST_GROWTH_BYTES), MOST_GROWTH_BYTES);
    try {
      writeZeros(this.#device, end, growth);
    } catch (error) {
      // The commit alone may still fit.
      if (!hasCode(error, 'ENOSPC')) throw error;
    }
  }

  #writeHeader(header: JournalHeader): void {
    if (this.#failure) throw this.#failure;
    const sizes = new Uint8Array(SIZES_BYTES);
    header.sizes.forEach((size, index) => u64.write(sizes, index * u64.size, size));
    const sector = new Uint8Array(FIRST_COMMIT_AT);
    journalHeader.write(sector, 0, { ...header, signature: journalSignature.bytes, sizes });
    // Were the header durable before the commits, it could announce a change they do not cover.
    if (this.#durableTo < this.#end) this.#flush(this.#end);
    this.#header = undefined;
    this.#device.write(sector, 0);
    this.#flush(this.#end);
    this.#header = header;
  }

  #flush(durableTo: number): void {
    try {
      this.#device.flush();
    } catch (cause) {
      // A failed flush may drop writes for good. Those not yet acknowledged are written again.
      if (this.#isRelaxed && this.#durableTo < this.#end) {
        const message = 'A flush failed, so recent writes may be lost: open the store again.';
        this.#failure = new OffshootError('EIO', message, { cause });
      }
      throw cause;
    }
    this.#durableTo = durableTo;
  }
}
