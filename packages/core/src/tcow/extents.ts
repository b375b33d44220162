import { concatBytes } from '../base/bytes.ts';
import { OffshootError } from '../base/errors.ts';
import { KIB } from '../base/limits.ts';
import type { Device } from '../device/device.ts';

export type Reader = Pick<Device, 'read'>;

/** The `size` bytes of a file from `start` on, which are found in `source` at `at`. */
export interface Extent {
  readonly start: number;
  readonly size: number;
  readonly source: Reader | Uint8Array;
  readonly at: number;
}

/**
 * A file's content, in order. What no extent covers is zeros. A change makes a new list and shares
 * the bytes, so that a small write to a large file copies nothing up until the flush.
 */
export type Extents = readonly Extent[];

/** Small appends are joined up to this size, which keeps the list of a growing log short. */
const JOINED_BYTES = 16 * KIB;

export const NO_EXTENTS: Extents = [];

export function wholeExtents(source: Extent['source'], at: number, size: number): Extents {
  return size === 0 ? NO_EXTENTS : [{ start: 0, size, source, at }];
}

/** The index of the first extent that ends after `position`. */
function indexAt(extents: Extents, position: number): number {
  let [low, high] = [0, extents.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    const { start, size } = extents[middle] as Extent;
    if (start + size > position) high = middle;
    else low = middle + 1;
  }
  return low;
}

function clip(extent: Extent, from: number, to: number): Extent {
  const start = Math.max(from, extent.start);
  const size = Math.min(to, extent.start + extent.size) - start;
  return { start, size, source: extent.source, at: extent.at + start - extent.start };
}

export function readExactly(source: Reader, into: Uint8Array, at: number): void {
  if (source.read(into, at) === into.length) return;
  throw new OffshootError('EIO', 'A file shrank while it was read. Try again.');
}

/** Fills all of `into`. */
export function readExtents(extents: Extents, into: Uint8Array, position: number): number {
  const end = position + into.length;
  let filled = 0;
  for (let index = indexAt(extents, position); index < extents.length; index++) {
    const { start, size, source, at } = clip(extents[index] as Extent, position, end);
    if (size <= 0) break;
    into.fill(0, filled, start - position);
    filled = start - position + size;
    const part = into.subarray(start - position, filled);
    if (source instanceof Uint8Array) part.set(source.subarray(at, at + size));
    else readExactly(source, part, at);
  }
  into.fill(0, filled);
  return into.length;
}

export function cutExtents(extents: Extents, size: number): Extents {
  const index = indexAt(extents, size);
  const last = extents[index];
  const kept = extents.slice(0, index);
  return last && last.start < size ? [...kept, clip(last, 0, size)] : kept;
}

export function overlay(extents: Extents, added: Extent): Extents {
  const end = added.start + added.size;
  const before = cutExtents(extents, added.start);
  const after = extents.slice(indexAt(extents, end));
  if (after[0]) after[0] = clip(after[0], end, Infinity);
  const joined = join(before.at(-1), added);
  return (joined ? before.slice(0, -1) : before).concat(joined ?? added, after);
}

function join(first: Extent | undefined, second: Extent): Extent | undefined {
  if (!first || first.start + first.size !== second.start) return undefined;
  const size = first.size + second.size;
  const [a, b] = [first.source, second.source];
  if (size > JOINED_BYTES || !(a instanceof Uint8Array && b instanceof Uint8Array)) return;
  const source = concatBytes([
    a.subarray(first.at, first.at + first.size),
    b.subarray(second.at, second.at + second.size),
  ]);
  return { start: first.start, size, source, at: 0 };
}
