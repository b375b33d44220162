import type { ByteRange, Region } from '../../fs/image.ts';
import { BLOCK_BYTES } from '../blocks/allocator.ts';
import { distinctBlocks, type Content } from '../content/block-tree.ts';
import type { ContentStore } from '../content/content-store.ts';
import { HEADER, type ImageState } from '../store/image-state.ts';

/** The header, the log and the checkpoints: all that is no object. */
export function fixedRegions({ log, chain }: ImageState): Region[] {
  return [
    { ...HEADER, kind: 'header', label: 'superblocks' },
    ...log.extents.map(({ offset, size }): Region => ({ offset, size, kind: 'log', label: 'log' })),
    ...chain.places.map(({ offset, size }): Region => ({
      offset,
      size,
      kind: 'index',
      label: 'checkpoint',
    })),
  ];
}

/** The block map. */
export function regionsOf(state: ImageState): Region[] {
  const { allocator, size: end } = state.blocks;
  const fixed = new Map(fixedRegions(state).map((region) => [region.offset, region]));
  const regions: Region[] = [];
  for (let offset = 0; offset < end;) {
    const isUsed = allocator.isUsed(offset / BLOCK_BYTES);
    const { kind, label, size } = fixed.get(offset) ?? {
      kind: isUsed ? 'content' : 'free',
      label: isUsed ? 'objects' : 'free',
      size: BLOCK_BYTES,
    };
    const [last, inImage] = [regions.at(-1), Math.min(size, end - offset)];
    if (last?.kind === kind) last.size += inImage;
    else regions.push({ offset, size: inImage, kind, label });
    offset += size;
  }
  return regions;
}

/** Where a file's blocks are, in its order. A block that it repeats is there once. */
export function rangesOf(store: ContentStore, content: Content): ByteRange[] {
  const ranges: ByteRange[] = [];
  for (const { address } of distinctBlocks(store, content)) {
    const [last, range] = [ranges.at(-1), store.index.range(store.numberOf(address))];
    if (last && last.offset + last.size === range.offset) last.size += range.size;
    else ranges.push(range);
  }
  return ranges;
}
