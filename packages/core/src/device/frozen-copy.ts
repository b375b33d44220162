import { OffshootError } from '../base/errors.ts';
import { KIB } from '../base/limits.ts';
import { checkPosition, readRange, type Device } from './device.ts';

type Source = Pick<Device, 'size' | 'read'>;

const BLOCK_BYTES = 4 * KIB;
const blockAt = (offset: number): number => Math.floor(offset / BLOCK_BYTES);
const blocksFor = (sizeBytes: number): number => Math.ceil(sizeBytes / BLOCK_BYTES);

/** A device as it was, which keeps each block that is about to change. */
export class FrozenCopy {
  readonly size: number;
  readonly #device: Source;
  readonly #kept = new Map<number, Uint8Array>();
  #onClose: (() => void) | undefined;

  constructor(device: Source, onClose: () => void, size = device.size) {
    this.size = size;
    this.#device = device;
    this.#onClose = onClose;
  }

  preserve(from: number, to: number): void {
    const end = blocksFor(Math.min(to, this.size));
    for (let block = blockAt(from); block < end; block++) {
      if (this.#kept.has(block)) continue;
      this.#kept.set(block, readRange(this.#device, block * BLOCK_BYTES, BLOCK_BYTES));
    }
  }

  read(into: Uint8Array, at: number): number {
    if (!this.#onClose) throw new OffshootError('ECLOSED', 'The frozen image is closed.');
    checkPosition(at);
    const end = Math.min(at + into.length, this.size);
    if (end <= at) return 0;
    this.#device.read(into.subarray(0, end - at), at);
    for (let block = blockAt(at); block < blocksFor(end); block++) {
      const start = block * BLOCK_BYTES;
      const kept = this.#kept.get(block)?.subarray(Math.max(0, at - start), end - start);
      if (kept) into.set(kept, Math.max(0, start - at));
    }
    return end - at;
  }

  close(): void {
    this.#onClose?.();
    this.#onClose = undefined;
    this.#kept.clear();
  }
}
