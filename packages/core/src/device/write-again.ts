import { KIB } from '../base/limits.ts';
import { readRange, type Device } from './device.ts';

const PIECE_BYTES = 64 * KIB;

/**
 * Writes what a range holds over itself. After a failed flush, bytes can be readable and yet never
 * reach the disk, so a writer does this to what it has found before it builds on it.
 */
export function writeAgain(
  device: Pick<Device, 'size' | 'read' | 'write'>,
  at: number,
  length: number,
): void {
  for (const end = Math.min(at + length, device.size); at < end; at += PIECE_BYTES) {
    device.write(readRange(device, at, Math.min(PIECE_BYTES, end - at)), at);
  }
}
