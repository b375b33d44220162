import './byte-map.css';
import type { ByteRange, Region } from 'offshoot';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { amendImageRoute } from '../app/navigation.ts';
import { printable } from '../files/paths.ts';
import { count, formatBytes, formatNumber, messageOf } from '../ui/format.ts';
import type { ImageSession } from './image-session.ts';
import { regionIndexAt, sizeOf, useRegions, useSelectedRanges } from './regions.ts';

const MAX_PARTS = 400;
const MAX_LABELLED = 60;

const KIND_NAMES: Record<Region['kind'], string> = {
  header: 'Header',
  layer: 'Layers',
  index: 'Index',
  log: 'Log',
  content: 'Content',
  free: 'Free',
};

/** Past what a strip can show, neighbours are joined under the kind of the largest. */
function partsOf(regions: readonly Region[]): Region[] {
  if (regions.length <= MAX_PARTS) return [...regions];
  const least = sizeOf(regions) / MAX_PARTS;
  const parts: Region[] = [];
  let largest = 0;
  for (const region of regions) {
    const last = parts.at(-1);
    if (last && last.size < least && region.size < least) {
      if (region.size > largest) [last.kind, largest] = [region.kind, region.size];
      Object.assign(last, {
        size: last.size + region.size,
        label: 'Several regions',
        path: undefined,
      });
    } else {
      parts.push({ ...region });
      largest = region.size;
    }
  }
  return parts;
}

function Legend({ regions }: { regions: readonly Region[] }): VNode {
  const totals = useMemo(() => {
    const sums = new Map<Region['kind'], number>();
    for (const { kind, size } of regions) sums.set(kind, (sums.get(kind) ?? 0) + size);
    return [...sums];
  }, [regions]);
  return (
    <span class="legend">
      {totals.map(([kind, size]) => (
        <span key={kind}>
          <i data-region={kind} /> {KIND_NAMES[kind]} {formatBytes(size)}
        </span>
      ))}
    </span>
  );
}

/** The whole image as a strip, with the selection marked. The Bytes tab has the same as a list. */
export function ByteMap({ session }: { session: ImageSession }): VNode {
  const { value: regions, error } = useRegions(session);
  const selected = useSelectedRanges(session);
  const parts = useMemo(() => partsOf(regions ?? []), [regions]);
  const marks = useMemo(() => {
    const byPart = new Map<number, ByteRange>();
    for (const { offset, size } of selected) {
      for (
        let at = regionIndexAt(parts, offset);
        (parts[at]?.offset ?? Infinity) < offset + size;
        at++
      ) {
        const start = Math.min(byPart.get(at)?.offset ?? offset, offset);
        byPart.set(at, { offset: start, size: offset + size - start });
      }
    }
    return byPart;
  }, [parts, selected]);
  const [first] = selected;
  const selectedBytes = selected.reduce((sum, { size }) => sum + size, 0);
  return (
    <footer class="byte-map" aria-label="Map of the image">
      <div
        class={parts.length > MAX_LABELLED ? 'byte-strip dense' : 'byte-strip'}
        aria-hidden="true"
      >
        {parts.map(({ offset, size, kind, label, path }, at) => {
          const mark = marks.get(at);
          return (
            <span
              key={at}
              data-region={kind}
              style={{ flexGrow: size }}
              title={`${printable(path ?? label)}: ${formatBytes(size)} at byte ${formatNumber(offset)}`}
              onClick={() => amendImageRoute({ tab: 'bytes', offset })}
            >
              {parts.length <= MAX_LABELLED && <small>{printable(path ?? label)}</small>}
              {mark && (
                <b
                  style={{
                    left: `${(100 * Math.max(0, mark.offset - offset)) / size}%`,
                    right: `${(100 * Math.max(0, offset + size - mark.offset - mark.size)) / size}%`,
                  }}
                />
              )}
            </span>
          );
        })}
      </div>
      {error === undefined ? <Legend regions={regions ?? []} /> : <span>{messageOf(error)}</span>}
      {first && (
        <span>
          Selected: {count(selectedBytes, 'byte')}{' '}
          {selected.length > 1 && `in ${count(selected.length, 'place')}, first `}at{' '}
          {formatNumber(first.offset)}
        </span>
      )}
    </footer>
  );
}
