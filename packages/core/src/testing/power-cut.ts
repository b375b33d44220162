import type { Device } from '../device/device.ts';
import type { SeededRandom } from './seeded-random.ts';

/** A write, or with no bytes a truncation to `at`. */
export interface FileChange {
  at: number;
  bytes?: Uint8Array;
}

const SECTOR_BYTES = 512;

export function applyChange(disk: Device, { at, bytes }: FileChange): void {
  if (bytes) disk.write(bytes, at);
  else disk.truncate(at);
}

/** Applies what a disk might have kept of changes that were never flushed. */
export function applySome(
  disk: Device,
  changes: readonly FileChange[],
  random: SeededRandom,
): void {
  // Left to the fate of each change, a long list would never be lost or kept as a whole, and the
  // case that a checksum chain fears most, one hole among intact records, would never come up.
  const harmedOneIn = random.pick(['all lost', 'all kept', 1, 2, 2, changes.length] as const);
  if (harmedOneIn === 'all lost') return;
  const inOrder = harmedOneIn === 'all kept' || random.oneIn(2);
  for (const change of inOrder ? changes : random.shuffled(changes)) {
    if (harmedOneIn === 'all kept' || !random.oneIn(harmedOneIn)) applyChange(disk, change);
    else if (change.bytes) tear(disk, change.bytes, change.at, random);
  }
}

function tear(disk: Device, bytes: Uint8Array, at: number, random: SeededRandom): void {
  const keep = (from: number, to: number): void => disk.write(bytes.subarray(from, to), at + from);
  if (random.oneIn(2)) growWithoutData(disk, at, at + bytes.length, random);
  switch (random.pick(['nothing', 'sectors', 'start', 'end', 'both ends'] as const)) {
    case 'nothing':
      return;
    case 'sectors':
      for (let from = 0; from < bytes.length;) {
        const to = from + SECTOR_BYTES - ((at + from) % SECTOR_BYTES);
        if (random.oneIn(2)) keep(from, to);
        from = to;
      }
      return;
    case 'start': {
      keep(0, random.below(bytes.length));
      return;
    }
    case 'end': {
      keep(1 + random.below(bytes.length), bytes.length);
      return;
    }
    case 'both ends': {
      const holeStart = random.below(bytes.length);
      keep(0, holeStart);
      keep(holeStart + 1 + random.below(bytes.length - holeStart), bytes.length);
    }
  }
}

/** The new size reaches the disk and the data does not, which leaves zeros or stale blocks. */
function growWithoutData(disk: Device, at: number, end: number, random: SeededRandom): void {
  const start = Math.max(at, disk.size);
  if (start >= end) return;
  if (random.oneIn(2)) disk.truncate(end);
  else disk.write(random.bytes(end - start), start);
}
