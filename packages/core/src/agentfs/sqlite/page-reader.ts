import { NO_BYTES } from '../../base/bytes.ts';
import { KIB } from '../../base/limits.ts';
import type { Device } from '../../device/device.ts';

const AHEAD_BYTES = 128 * KIB;
const NEAR_BYTES = 32 * KIB;
/** More than a small file has pages, so that reading one fetches nothing else. */
const READS_BEFORE_AHEAD = 12;

/** SQLite reads a page at a time. Once it keeps going forward, this reads many in one call. */
export class PageReader {
  readonly #device: Device;
  #buffer = NO_BYTES;
  #start = 0;
  #end = 0;
  #lastAt = 0;
  #streak = 0;

  constructor(device: Device) {
    this.#device = device;
  }

  read(into: Uint8Array, at: number): number {
    this.#streak = Math.abs(at - this.#lastAt) < NEAR_BYTES ? this.#streak + 1 : 0;
    const isScan = this.#streak > READS_BEFORE_AHEAD && at > this.#lastAt;
    this.#lastAt = at;
    if (at < this.#start || at + into.length > this.#end) {
      if (!isScan || into.length > AHEAD_BYTES) return this.#device.read(into, at);
      if (this.#buffer.length === 0) this.#buffer = new Uint8Array(AHEAD_BYTES);
      this.forget();
      [this.#start, this.#end] = [at, at + this.#device.read(this.#buffer, at)];
    }
    const found = this.#buffer.subarray(
      at - this.#start,
      Math.min(at + into.length, this.#end) - this.#start,
    );
    into.set(found);
    return found.length;
  }

  /** Comes before any change to the device. */
  forget(): void {
    this.#start = this.#end = 0;
  }
}
