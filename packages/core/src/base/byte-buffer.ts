import { NO_BYTES } from './bytes.ts';
import { MIB } from './limits.ts';

const KEPT_CAPACITY_BYTES = 8 * MIB;

/** A growing run of bytes that is reused, since allocating costs more than most writes. */
export class ByteBuffer {
  #bytes = NO_BYTES;
  #length = 0;

  get length(): number {
    return this.#length;
  }

  /** A view that is valid until the buffer next changes. */
  view(start = 0, end = this.#length): Uint8Array {
    return this.#bytes.subarray(start, end);
  }

  /** Grows by `count` bytes of unspecified content, and returns a view of them. */
  extend(count: number): Uint8Array {
    const start = this.#length;
    this.#reserve(start + count);
    this.#length = start + count;
    return this.view(start);
  }

  append(bytes: Uint8Array): void {
    this.#reserve(this.#length + bytes.length);
    this.#bytes.set(bytes, this.#length);
    this.#length += bytes.length;
  }

  /** All the memory, with room for `count` more bytes. `keep` then says how far it was filled. */
  roomFor(count: number): Uint8Array {
    this.#reserve(this.#length + count);
    return this.#bytes;
  }

  keep(length: number): void {
    this.#length = length;
  }

  /** Empties the buffer, and returns what it held, which is valid until it is next written. */
  take(): Uint8Array {
    const bytes = this.view();
    this.truncate(0);
    return bytes;
  }

  truncate(length: number): void {
    this.#length = length;
    // One huge payload should not pin its memory for good.
    if (length === 0 && this.#bytes.length > KEPT_CAPACITY_BYTES) this.#bytes = NO_BYTES;
  }

  /** Empties the buffer and returns `count` bytes of scratch space. */
  reset(count: number): Uint8Array {
    this.truncate(0);
    return this.extend(count);
  }

  #reserve(capacity: number): void {
    if (capacity <= this.#bytes.length) return;
    const grown = new Uint8Array(Math.max(capacity, this.#bytes.length * 2, 1024));
    grown.set(this.view());
    this.#bytes = grown;
  }
}
