import { KIB } from '../../base/limits.ts';
import { Writer } from '../encoding/cursor.ts';
import { BLOCK_BYTES, blocksFor } from './allocator.ts';
import type { BlockService } from './block-service.ts';

const BUFFER_BYTES = 512 * KIB;

/** Lays objects end to end across blocks, and writes neighbours with one call. */
export class Packer {
  readonly #blocks: BlockService;
  /** What is not written yet. It ends at `#cursor`. */
  readonly #buffer = new Writer();
  /** Where the next object goes. The rest of that block is the packer's. 0 before the first. */
  #cursor = 0;
  #drains = 0;

  constructor(blocks: BlockService) {
    this.#blocks = blocks;
  }

  /** Returns where the bytes will be. */
  place(bytes: Uint8Array): number {
    if (this.#buffer.length >= BUFFER_BYTES) this.drain();
    const start = blocksFor(this.#cursor);
    const count = blocksFor(this.#cursor + bytes.length) - start;
    if (count > 0 && !this.#extend(start, count, blocksFor(bytes.length))) {
      this.drain();
      this.#cursor = this.#blocks.allocate(bytes.length).offset;
    }
    this.#buffer.append(bytes);
    return (this.#cursor += bytes.length) - bytes.length;
  }

  /** The same, unless the bytes might end past `ceiling`. */
  placeBelow(bytes: Uint8Array, ceiling: number): number | undefined {
    const { allocator } = this.#blocks;
    const start = blocksFor(this.#cursor);
    const count = blocksFor(this.#cursor + bytes.length) - start;
    const goesOn = this.#cursor > 0 && allocator.isFree({ start, count });
    const offset = goesOn ? this.#cursor : allocator.find(blocksFor(bytes.length)) * BLOCK_BYTES;
    return blocksFor(offset + bytes.length) * BLOCK_BYTES <= ceiling
      ? this.place(bytes)
      : undefined;
  }

  /** The bytes at `offset`, if they are not on the device yet. */
  pending(offset: number, size: number): Uint8Array | undefined {
    const at = offset - (this.#cursor - this.#buffer.length);
    return at >= 0 && offset < this.#cursor
      ? this.#buffer.bytes.subarray(at, at + size)
      : undefined;
  }

  drain(): void {
    const buffer = this.#buffer;
    const { length } = buffer;
    if (length === 0) return;
    // Filling up the block also erases whatever it held before it was freed.
    buffer.claim(blocksFor(this.#cursor) * BLOCK_BYTES - this.#cursor);
    const padded = buffer.view().fill(0, length);
    buffer.length = length;
    this.#blocks.write(padded, this.#cursor - length);
    buffer.length = 0;
    this.#drains++;
  }

  /** Makes the next object start in the lowest free block. All must be drained. */
  leaveBlock(): void {
    this.#cursor = 0;
  }

  /** Returns a function that forgets all that is placed from now on. */
  savepoint(): () => void {
    const [cursor, length, drains] = [this.#cursor, this.#buffer.length, this.#drains];
    return () => {
      this.#cursor = cursor;
      this.#buffer.length = drains === this.#drains ? length : 0;
    };
  }

  /** Goes on into the next blocks, unless a hole further down would do. */
  #extend(start: number, count: number, blocksAlone: number): boolean {
    if (this.#cursor === 0) return false;
    const { allocator } = this.#blocks;
    const isGrowth = start >= allocator.end;
    if (isGrowth && allocator.find(blocksAlone) < start) return false;
    return this.#blocks.claim({ start, count });
  }
}
