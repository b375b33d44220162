import { NO_BYTES } from '../../base/bytes.ts';
import { KIB } from '../../base/limits.ts';
import type { Device } from '../../device/device.ts';

/** More than SQLite's largest page. */
const GATHER_BYTES = 256 * KIB;

/** A device as SQLite sees it. Adjacent writes become one, since each call to OPFS is costly. */
export class GatheringFile {
  readonly #device: Device;
  #buffer = NO_BYTES;
  #start = 0;
  #length = 0;
  #isDirty = false;

  constructor(device: Device) {
    this.#device = device;
  }

  get size(): number {
    return Math.max(this.#device.size, this.#length > 0 ? this.#start + this.#length : 0);
  }

  read(into: Uint8Array, at: number): number {
    this.drain();
    return this.#device.read(into, at);
  }

  write(bytes: Uint8Array, at: number): void {
    const follows = at === this.#start + this.#length;
    if (!follows || this.#length + bytes.length > this.#buffer.length) this.drain();
    if (bytes.length > this.#buffer.length) {
      this.#buffer = new Uint8Array(Math.max(GATHER_BYTES, bytes.length));
    }
    if (this.#length === 0) this.#start = at;
    this.#buffer.set(bytes, this.#length);
    this.#length += bytes.length;
  }

  truncate(size: number): void {
    this.drain();
    if (size === this.#device.size) return;
    this.#isDirty = true;
    this.#device.truncate(size);
  }

  sync(): void {
    this.drain();
    if (this.#isDirty) this.#device.flush();
    this.#isDirty = false;
  }

  /** For a file whose last writer may have been killed before it flushed. */
  assumeDirty(): void {
    this.#isDirty = true;
  }

  /** Forgets what is gathered, when its transaction is given up. */
  discard(): void {
    this.#length = 0;
  }

  protected drain(): void {
    if (this.#length === 0) return;
    const gathered = this.#buffer.subarray(0, this.#length);
    this.#length = 0;
    this.#isDirty = true;
    this.#device.write(gathered, this.#start);
  }
}
