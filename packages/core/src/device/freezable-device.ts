import type { Device } from './device.ts';
import { FrozenCopy } from './frozen-copy.ts';

/** Passes every call on, and keeps what is overwritten for the copies that were frozen before. */
export class FreezableDevice implements Device {
  readonly #device: Device;
  readonly #copies = new Set<FrozenCopy>();

  constructor(device: Device) {
    this.#device = device;
  }

  get size(): number {
    return this.#device.size;
  }

  /** The first `size` bytes as they are now, until the copy is closed. */
  freeze(size = this.size): FrozenCopy {
    const copy: FrozenCopy = new FrozenCopy(this.#device, () => this.#copies.delete(copy), size);
    this.#copies.add(copy);
    return copy;
  }

  read(into: Uint8Array, at: number): number {
    return this.#device.read(into, at);
  }

  write(bytes: Uint8Array, at: number): void {
    for (const copy of this.#copies) copy.preserve(at, at + bytes.length);
    this.#device.write(bytes, at);
  }

  truncate(size: number): void {
    for (const copy of this.#copies) copy.preserve(size, Infinity);
    this.#device.truncate(size);
  }

  flush(): void {
    this.#device.flush();
  }

  close(): void {
    for (const copy of this.#copies) copy.close();
    this.#device.close();
  }
}
