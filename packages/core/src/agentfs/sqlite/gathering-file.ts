import { NO_BYTES } from '../../base/bytes.ts';
import { KIB } from '../../base/limits.ts';
import type { Device } from '../../device/device.ts';
import { PageReader } from './page-reader.ts';

/** More than SQLite's largest page. */
const WINDOW_BYTES = 256 * KIB;
/** SQLite writes a frame of its log page first, and then the header that lies before the page. */
const ROOM_BEFORE_BYTES = 64;

type Run = [start: number, end: number];

/** A device as SQLite sees it. Adjacent writes become one, since each call to OPFS is costly. */
export class GatheringFile {
  readonly #device: Device;
  readonly #reader: PageReader;
  /** Stands for the device's bytes from `#windowStart` on, but is valid only within the runs. */
  #window = NO_BYTES;
  #windowStart = 0;
  #runs: Run[] = [];
  #isDirty = false;

  constructor(device: Device) {
    this.#device = device;
    this.#reader = new PageReader(device);
  }

  get size(): number {
    return this.#runs.reduce((size, [, end]) => Math.max(size, end), this.#device.size);
  }

  read(into: Uint8Array, at: number): number {
    this.drain();
    return this.#reader.read(into, at);
  }

  write(bytes: Uint8Array, at: number): void {
    const end = at + bytes.length;
    if (at < this.#windowStart || end > this.#windowStart + this.#window.length) this.drain();
    if (this.#runs.length === 0) {
      this.#windowStart = at - ROOM_BEFORE_BYTES;
      const needed = Math.max(WINDOW_BYTES, ROOM_BEFORE_BYTES + bytes.length);
      if (this.#window.length < needed) this.#window = new Uint8Array(needed);
    }
    this.#window.set(bytes, at - this.#windowStart);
    const run: Run = [at, end];
    for (let last = this.#runs.at(-1); last && last[0] <= run[1] && last[1] >= run[0];) {
      [run[0], run[1]] = [Math.min(run[0], last[0]), Math.max(run[1], last[1])];
      this.#runs.pop();
      last = this.#runs.at(-1);
    }
    this.#runs.push(run);
  }

  truncate(size: number): void {
    this.drain();
    if (size === this.#device.size) return;
    this.#isDirty = true;
    this.#reader.forget();
    this.#device.truncate(size);
  }

  sync(): void {
    this.drain();
    if (this.#isDirty) this.#device.flush();
    this.#isDirty = false;
  }

  /** Forgets what is gathered, when its transaction is given up. */
  discard(): void {
    this.#runs = [];
  }

  /** Hands what is gathered to the device. */
  drain(): void {
    if (this.#runs.length === 0) return;
    const [runs, base] = [this.#runs, this.#windowStart];
    this.#runs = [];
    this.#isDirty = true;
    this.#reader.forget();
    for (const [start, end] of runs) {
      this.#device.write(this.#window.subarray(start - base, end - base), start);
    }
  }
}
