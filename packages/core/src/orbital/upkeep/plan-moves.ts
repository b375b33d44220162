import type { ByteRange } from '../../fs/image.ts';
import { BLOCK_BYTES, blockAt, blocksOf, type BlockAllocator } from '../blocks/allocator.ts';
import type { ObjectIndex } from '../content/object-index.ts';

/** An object's number in the index, and where it is. */
export interface Placed extends ByteRange {
  number: number;
}

/** Blocks are emptied if more than this share of them is unused. */
const WASTE_SHARE = 1 / 8;

export function byOffset(index: ObjectIndex): Placed[] {
  const objects = Array.from({ length: index.count }, (_, number) => {
    const { offset, size } = index.range(number);
    return { number, offset, size };
  });
  return objects.sort((a, b) => a.offset - b.offset);
}

/** The objects that hold on to blocks which they fill poorly, if moving them frees any. */
export function scatteredObjects(objects: readonly Placed[]): Placed[] {
  const scattered: Placed[] = [];
  let wastedBytes = 0;
  // A run of objects that share blocks is freed as a whole or not at all.
  for (let first = 0, end = 0; first < objects.length; first = end) {
    const { start } = blocksOf(objects[first] as Placed);
    let [endBlock, usedBytes] = [start + 1, 0];
    for (let next = objects[end]; next && blockAt(next.offset) < endBlock; next = objects[++end]) {
      const { start: from, count } = blocksOf(next);
      endBlock = from + count;
      usedBytes += next.size;
    }
    const heldBytes = (endBlock - start) * BLOCK_BYTES;
    if (heldBytes - usedBytes <= heldBytes * WASTE_SHARE) continue;
    wastedBytes += heldBytes - usedBytes;
    for (let at = first; at < end; at++) scattered.push(objects[at] as Placed);
  }
  return wastedBytes >= 2 * BLOCK_BYTES ? scattered : [];
}

/** As many of the last objects as the holes below them should hold. */
export function lastObjects(objects: readonly Placed[], allocator: BlockAllocator): Placed[] {
  const holes = allocator.holes();
  let roomBytes = holes.reduce((sum, { count }) => sum + count * BLOCK_BYTES, 0);
  let first = objects.length;
  for (let next = objects[first - 1]; next; next = objects[--first - 1]) {
    while ((holes.at(-1)?.start ?? 0) > blockAt(next.offset))
      roomBytes -= (holes.pop()?.count ?? 0) * BLOCK_BYTES;
    // On average, half a block at the end of each hole fits nothing.
    roomBytes -= next.size;
    if (roomBytes < ((holes.length - 1) * BLOCK_BYTES) / 2 || holes.length === 0 || roomBytes < 0)
      break;
  }
  return objects.slice(first);
}
