import { OffshootError } from '../base/errors.ts';
import { checkPosition, type Device } from './device.ts';

/** A device in memory. It takes `bytes` as its content without copying them. */
export class MemoryDevice implements Device {
  #bytes: Uint8Array;
  #size: number;
  #closed = false;

  constructor(bytes: Uint8Array = new Uint8Array(0)) {
    this.#bytes = bytes;
    this.#size = bytes.length;
  }

  get size(): number {
    return this.#size;
  }

  read(into: Uint8Array, at: number): number {
    this.#check(at);
    const found = this.#bytes.subarray(at, Math.min(at + into.length, this.#size));
    into.set(found);
    return found.length;
  }

  write(bytes: Uint8Array, at: number): void {
    this.#check(at);
    if (bytes.length === 0) return;
    if (at + bytes.length > this.#size) this.truncate(at + bytes.length);
    this.#bytes.set(bytes, at);
  }

  truncate(size: number): void {
    this.#check(size);
    if (size > this.#bytes.length) this.#grow(size);
    this.#bytes.fill(0, size, this.#size);
    this.#size = size;
  }

  flush(): void {
    this.#check(0);
  }

  close(): void {
    this.#closed = true;
  }

  #grow(size: number): void {
    try {
      const grown = new Uint8Array(Math.max(size, Math.ceil(this.#bytes.length * 1.5)));
      grown.set(this.#bytes);
      this.#bytes = grown;
    } catch (cause) {
      throw new OffshootError('ENOSPC', `There is no memory for ${size} bytes.`, { cause });
    }
  }

  #check(at: number): void {
    if (this.#closed) throw new OffshootError('ECLOSED', 'The device is closed.');
    checkPosition(at);
  }
}
