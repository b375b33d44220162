import type { VNode } from 'preact';
import { amendImageRoute, imageRoute } from '../../app/navigation.ts';
import { printable } from '../../files/paths.ts';
import { count, formatNumber } from '../../ui/format.ts';
import { Pending } from '../../ui/split.tsx';
import type { ImageSession } from '../image-session.ts';
import { regionIndexAt, sizeOf, useRegions, useSelectedRanges } from '../regions.ts';

const MAX_CELLS = 4096;

/** The image as a grid of blocks, with those of the selection outlined. */
export function BlocksTab({ session }: { session: ImageSession }): VNode {
  const info = session.info.value;
  const { path, offset: chosenOffset } = imageRoute.value;
  const { value: regions, error } = useRegions(session);
  const selected = useSelectedRanges(session);
  if (!regions || info.format !== 'orbital') return <Pending error={error} />;
  const blocks = Math.ceil(sizeOf(regions) / info.blockBytes);
  const blocksPerCell = Math.max(1, Math.ceil(blocks / MAX_CELLS));
  const cellBytes = blocksPerCell * info.blockBytes;
  const marked = new Set<number>();
  for (const { offset, size } of selected) {
    for (let cell = Math.floor(offset / cellBytes); cell * cellBytes < offset + size; cell++)
      marked.add(cell);
  }
  return (
    <div class="sheet">
      <p class="muted">
        {count(blocks, 'block')} of {count(info.blockBytes, 'byte')}:{' '}
        {formatNumber(info.usedBlocks)} used, {formatNumber(info.freeBlocks)} free.
        {blocksPerCell > 1 &&
          ` A square is ${count(blocksPerCell, 'block')}, coloured as the first.`}
        {path &&
          chosenOffset === undefined &&
          marked.size > 0 &&
          ` The outlined ones hold ${printable(path)}.`}
      </p>
      <div class="block-grid" role="img" aria-label="Block map">
        {Array.from({ length: Math.ceil(blocks / blocksPerCell) }, (_, cell) => {
          const offset = cell * cellBytes;
          const region = regions[regionIndexAt(regions, offset)];
          return (
            <i
              key={cell}
              data-region={region?.kind}
              class={marked.has(cell) ? 'marked' : undefined}
              title={`Block ${cell * blocksPerCell}: ${region?.label ?? ''}`}
              onClick={() => amendImageRoute({ tab: 'bytes', offset })}
            />
          );
        })}
      </div>
    </div>
  );
}
