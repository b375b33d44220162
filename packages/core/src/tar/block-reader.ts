import { NO_BYTES } from '../base/bytes.ts';
import { KIB } from '../base/limits.ts';
import { readRange, type Device } from '../device/device.ts';
import { BLOCK_BYTES } from './header-block.ts';

const MAX_WINDOW_BYTES = 64 * KIB;
/** Content up to this size costs less to read over than a further call to the device does. */
const SMALL_GAP_BYTES = 2 * KIB;

/**
 * Reads the headers of a tar. It reads ahead while they lie close together, and only the header
 * itself after a large member, so that listing is quick for small files and cheap for large ones.
 */
export class BlockReader {
  readonly #device: Pick<Device, 'size' | 'read'>;
  readonly #end: number;
  #window = NO_BYTES;
  #windowAt = 0;
  #lastEnd = -Infinity;
  /** Where the present run of close reads began. */
  #runAt = 0;

  constructor(device: Pick<Device, 'size' | 'read'>, end: number) {
    this.#device = device;
    this.#end = end;
  }

  /** A view of the bytes at `at`, which is short at the end of the tar. */
  read(at: number, length = BLOCK_BYTES): Uint8Array {
    if (Math.abs(at - this.#lastEnd) > SMALL_GAP_BYTES) this.#runAt = at;
    this.#lastEnd = at + length;
    if (at < this.#windowAt || at + length > this.#windowAt + this.#window.length) {
      const ahead = Math.min(MAX_WINDOW_BYTES, Math.floor((at - this.#runAt) / 2));
      this.#window = readRange(this.#device, at, Math.min(Math.max(length, ahead), this.#end - at));
      this.#windowAt = at;
    }
    return this.#window.subarray(at - this.#windowAt, at - this.#windowAt + length);
  }
}
