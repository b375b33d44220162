import type { VNode } from 'preact';
import { useCallback } from 'preact/hooks';
import { amendImageRoute, imageRoute } from '../app/navigation.ts';
import { HexView } from '../files/hex-view.tsx';
import { printable } from '../files/paths.ts';
import { Button } from '../ui/button.tsx';
import { formatBytes, formatNumber } from '../ui/format.ts';
import { ListBox } from '../ui/list-box.tsx';
import { Pending, Split } from '../ui/split.tsx';
import type { ImageSession } from './image-session.ts';
import { regionIndexAt, sizeOf, useRegions, useSelectedRanges } from './regions.ts';

/** The image's regions, and its own bytes. */
export function BytesTab({ session }: { session: ImageSession }): VNode {
  const { offset } = imageRoute.value;
  const { value: regions, error } = useRegions(session);
  const [place] = useSelectedRanges(session);
  const read = useCallback(
    (at: number, size: number) => session.image.readBytes(at, size),
    [session, regions],
  );
  if (!regions) return <Pending error={error} />;
  const index = regionIndexAt(regions, offset ?? place?.offset ?? 0);
  const region = regions[index];
  const marked =
    offset === undefined ? place : offset === region?.offset ? region : { offset, size: 1 };
  const list = (
    <ListBox
      label="Regions"
      items={regions}
      rowHeight={26}
      selected={index}
      onChoose={(chosen) => amendImageRoute({ offset: chosen.offset }, 'replace')}
      renderItem={({ kind, label, path, size }) => (
        <>
          <i data-region={kind} />
          <span class="truncate">{printable(path ?? label)}</span>
          <small class="push-right">{formatBytes(size)}</small>
        </>
      )}
    />
  );
  return (
    <Split list={list}>
      {region && (
        <header class="bar tool-bar">
          <h3 class="truncate">
            {printable(region.label)}{' '}
            <span class="muted">at byte {formatNumber(region.offset)}</span>
          </h3>
          {(region.path ?? region.versionId) !== undefined && (
            <Button
              look="quiet"
              icon="right"
              onClick={() =>
                amendImageRoute({
                  tab: region.path ? undefined : 'history',
                  path: region.path,
                  version: region.versionId,
                  offset: undefined,
                })
              }
            >
              {region.path ? 'Open the file' : 'See its changes'}
            </Button>
          )}
        </header>
      )}
      <HexView size={sizeOf(regions)} read={read} marked={marked} />
    </Split>
  );
}
