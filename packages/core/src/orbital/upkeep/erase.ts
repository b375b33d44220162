import { MIB } from '../../base/limits.ts';
import type { Steps } from '../../base/steps.ts';
import type { ByteRange } from '../../fs/image.ts';
import { BLOCK_BYTES, blockAt } from '../blocks/allocator.ts';
import { rebuildBitmap } from '../store/image-state.ts';
import type { Store } from '../store/store.ts';
import { byOffset } from './plan-moves.ts';
import { fixedRegions } from './regions.ts';

/** A run of bytes that hold nothing: whole free blocks, or a part of one block in use. */
interface Gap extends ByteRange {
  isFree: boolean;
}

const PIECE_BYTES = MIB;

function* gapsBetween(from: number, to: number): Generator<Gap, void> {
  for (let offset = from, size; offset < to; offset += size) {
    const toBlockEnd = BLOCK_BYTES - (offset % BLOCK_BYTES);
    const isFree = toBlockEnd === BLOCK_BYTES && to - offset >= BLOCK_BYTES;
    size = isFree
      ? Math.min(PIECE_BYTES, blockAt(to - offset) * BLOCK_BYTES)
      : Math.min(toBlockEnd, to - offset);
    yield { offset, size, isFree };
  }
}

/** Cuts off the free end of the image, and zeroes every byte that holds nothing. */
export function* erase(store: Store): Steps<void> {
  const { state } = store;
  const { blocks } = state;
  // From here on, nothing is added to a block that is partly in use.
  rebuildBitmap(state);
  const used = [...fixedRegions(state), ...byOffset(state.content.index)].sort(
    (a, b) => a.offset - b.offset,
  );
  const total = blocks.allocator.end * BLOCK_BYTES;
  const gaps: Gap[] = [];
  let end = 0;
  for (const { offset, size } of [...used, { offset: total, size: 0 }]) {
    for (const gap of gapsBetween(end, offset)) gaps.push(gap);
    end = offset + size;
  }
  blocks.trim();
  for (const gap of gaps) {
    // Blocks that were taken meanwhile have been overwritten whole.
    for (const range of gap.isFree ? stillFree(store, gap) : [gap]) {
      const bytes = blocks.bytesAt(range);
      if (bytes.some((byte) => byte !== 0)) blocks.write(bytes.fill(0), range.offset);
    }
    yield { phase: 'Erasing', done: gap.offset, total };
  }
  store.flush();
}

function stillFree(store: Store, { offset, size }: ByteRange): ByteRange[] {
  const { allocator } = store.state.blocks;
  const ranges: ByteRange[] = [];
  for (let at = offset; at < offset + size; at += BLOCK_BYTES) {
    if (allocator.isUsed(at / BLOCK_BYTES)) continue;
    const last = ranges.at(-1);
    if (last && last.offset + last.size === at) last.size += BLOCK_BYTES;
    else ranges.push({ offset: at, size: BLOCK_BYTES });
  }
  return ranges;
}
