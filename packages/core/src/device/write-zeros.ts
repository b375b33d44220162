import { KIB } from '../base/limits.ts';
import type { Device } from './device.ts';

/** Linux caches a larger write in larger pages, and each later flush within one costs more. */
const PIECE_BYTES = 64 * KIB;

let zeros: Uint8Array | undefined;

export function writeZeros(device: Pick<Device, 'write'>, at: number, sizeBytes: number): void {
  zeros ??= new Uint8Array(PIECE_BYTES);
  for (let done = 0; done < sizeBytes; done += PIECE_BYTES) {
    device.write(zeros.subarray(0, sizeBytes - done), at + done);
  }
}
