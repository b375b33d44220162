import { messageOf, OffshootError } from '../../base/errors.ts';
import { KIB } from '../../base/limits.ts';
import { readRange, type Device } from '../../device/device.ts';
import { FreezableDevice } from '../../device/freezable-device.ts';
import { writeZeros } from '../../device/write-zeros.ts';
import type { ByteRange } from '../../fs/image.ts';
import type { FrozenImage } from '../types.ts';
import {
  BLOCK_BYTES,
  BlockAllocator,
  blockAt,
  blocksFor,
  blocksOf,
  type BlockRange,
} from './allocator.ts';

/** As much as is worth taking ahead, while one small change still grows the image by under 32 KB. */
const GROWTH_BYTES = 28 * KIB;

/** The device in 4 KB blocks: allocation, growth, the size limit, and what a failed flush means. */
export class BlockService {
  readonly name: string;
  allocator = new BlockAllocator();
  /** No block may be taken that ends past this. */
  limitBytes = Infinity;
  /** Runs once, before the first change, so that opening and reading write nothing. */
  preparation: (() => void) | undefined;
  readonly #device: FreezableDevice;
  /** What the open transaction has taken. */
  #taken: BlockRange[] | undefined;
  #isFlushed = true;
  #failure: OffshootError | undefined;

  constructor(device: Device, name: string) {
    this.#device = new FreezableDevice(device);
    this.name = name;
  }

  get size(): number {
    return this.#device.size;
  }

  get hasFailed(): boolean {
    return this.#failure !== undefined;
  }

  /** Takes the lowest run of whole blocks that holds `sizeBytes`. */
  allocate(sizeBytes: number): ByteRange {
    const count = blocksFor(sizeBytes);
    const start = this.allocator.find(count);
    if (!this.claim({ start, count })) throw this.noSpace();
    return { offset: start * BLOCK_BYTES, size: count * BLOCK_BYTES };
  }

  noSpace(): OffshootError {
    return new OffshootError(
      'ENOSPC',
      `ENOSPC: ${this.name} has reached its size limit. Delete files or snapshots and compact it, or raise \`maxBytes\`.`,
    );
  }

  /** Takes these very blocks, if they are free. */
  claim(range: BlockRange): boolean {
    if ((range.start + range.count) * BLOCK_BYTES > this.limitBytes) return false;
    if (!this.allocator.isFree(range)) return false;
    this.allocator.mark(range);
    this.#taken?.push(range);
    return true;
  }

  free(range: ByteRange): void {
    this.allocator.free(blocksOf(range));
  }

  /** Returns a function that frees all that is taken from now until `settle`. */
  savepoint(): () => void {
    const taken = (this.#taken ??= []);
    const { length } = taken;
    return () => taken.splice(length).forEach((range) => this.allocator.free(range));
  }

  settle(): void {
    this.#taken = undefined;
  }

  read(into: Uint8Array, at: number): number {
    return this.#device.read(into, at);
  }

  bytesAt({ offset, size }: ByteRange): Uint8Array {
    return readRange(this.#device, offset, size);
  }

  write(bytes: Uint8Array, at: number): void {
    this.#beforeChange();
    this.#device.write(bytes, at);
  }

  zero({ offset, size }: ByteRange): void {
    writeZeros(this, offset, size);
  }

  /**
   * Rounds up a growth from `sizeBefore` with zeros, so that the next writes overwrite. A flush that
   * must also record a new length takes far longer.
   */
  growAhead(sizeBefore: number): void {
    const { size } = this;
    const end = Math.min(sizeBefore + GROWTH_BYTES, blockAt(this.limitBytes) * BLOCK_BYTES);
    if (size === sizeBefore || end <= size) return;
    try {
      this.zero({ offset: size, size: end - size });
    } catch (error) {
      // It is only for speed, and the commit before it is written.
      if (!(error instanceof OffshootError)) throw error;
    }
  }

  /** Gives back all that is past the last block in use, and past `keptBytes`. */
  trim(keptBytes = 0): void {
    const size = Math.max(this.allocator.end * BLOCK_BYTES, keptBytes);
    if (size < this.size) this.resize(size);
  }

  resize(size: number): void {
    this.#beforeChange();
    this.#device.truncate(size);
  }

  prepare(): void {
    const { preparation } = this;
    if (!preparation) return;
    this.preparation = undefined;
    try {
      preparation();
    } catch (error) {
      this.preparation = preparation;
      throw error;
    }
  }

  flush(): void {
    this.checkSound();
    if (this.#isFlushed) return;
    try {
      this.#device.flush();
    } catch (error) {
      // A later flush may succeed although these writes never reach the disk.
      this.fail(error);
      throw error;
    }
    this.#isFlushed = true;
  }

  /** Refuses every further write, since what is on the disk is no longer known. */
  fail(cause: unknown): void {
    const message = `${this.name} takes no more writes, since one could not be made durable. Open it again. ${messageOf(cause)}`;
    this.#failure ??= new OffshootError('EIO', message, { cause });
  }

  checkSound(): void {
    if (this.#failure) throw this.#failure;
  }

  freeze(): FrozenImage {
    return this.#device.freeze();
  }

  close(): void {
    this.#device.close();
  }

  #beforeChange(): void {
    this.checkSound();
    this.prepare();
    this.#isFlushed = false;
  }
}
