import { ByteBuffer } from '../../base/byte-buffer.ts';
import { KIB } from '../../base/limits.ts';
import type { Device } from '../../device/device.ts';

const MOST_WINDOW_BYTES = 128 * KIB;
const GROWTH = 4;

/**
 * For a walk from newer records to older. The longer it goes on among neighbours, the more each
 * call to the device fetches of what lies before them.
 */
export class ReadBehind {
  readonly #window = new ByteBuffer();
  #start = 0;

  read(device: Pick<Device, 'read'>, into: Uint8Array, at: number): number {
    const end = at + into.length;
    const held = this.#window.length;
    if (at < this.#start || end > this.#start + held) {
      const isNear = at < this.#start && this.#start - end < GROWTH * into.length;
      const wanted = isNear ? Math.min(GROWTH * held, MOST_WINDOW_BYTES, end) : 0;
      const size = Math.max(wanted, into.length);
      this.forget();
      if (size > MOST_WINDOW_BYTES) return device.read(into, at);
      if (device.read(this.#window.roomFor(size).subarray(0, size), end - size) < size) return 0;
      this.#window.keep(size);
      this.#start = end - size;
    }
    into.set(this.#window.view(at - this.#start, end - this.#start));
    return into.length;
  }

  forget(): void {
    this.#window.truncate(0);
  }
}
