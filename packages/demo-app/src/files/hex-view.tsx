import './hex-view.css';
import type { ByteRange } from 'offshoot';
import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useState } from 'preact/hooks';
import { Button } from '../ui/button.tsx';
import { formatNumber } from '../ui/format.ts';
import { askForText } from '../ui/prompts.tsx';
import { Pending } from '../ui/split.tsx';
import { useAsync } from '../ui/use-async.ts';
import { VirtualList } from '../ui/virtual-list/virtual-list.tsx';
import { LINE_HEIGHT } from './text-view.tsx';

const ROW_BYTES = 16;
const PAGE_BYTES = 65_536;

interface HexViewProps {
  size: number;
  /** A new function means new bytes. */
  read: (offset: number, size: number) => Promise<Uint8Array>;
  /** The bytes to mark and to scroll to. */
  marked?: ByteRange;
}

/** Bytes of any length, a page at a time. */
export function HexView({ size, read, marked }: HexViewProps): VNode {
  const [wanted, setWanted] = useState({ offset: marked?.offset ?? 0 });
  useLayoutEffect(() => setWanted({ offset: marked?.offset ?? 0 }), [marked?.offset]);
  const offset = Math.max(0, Math.min(wanted.offset, size - 1));
  const start = offset - (offset % PAGE_BYTES);
  const end = Math.min(size, start + PAGE_BYTES);
  const { value: page, error } = useAsync(
    async () => ({ start, bytes: await read(start, end - start) }),
    [read, start, end],
  );
  const target = useMemo(
    () => ({ index: Math.floor((offset - start) / ROW_BYTES), align: 'top' as const }),
    [wanted, page?.start],
  );
  const askForOffset = (): void =>
    askForText({
      title: 'Go to offset',
      label: 'In decimal, or in hex after 0x',
      action: 'Go',
      run(text) {
        const to = Number(text.replaceAll(',', ''));
        if (!Number.isInteger(to) || to < 0 || to >= size)
          return Promise.reject(new Error(`The offsets run from 0 to ${formatNumber(size - 1)}.`));
        return Promise.resolve(setWanted({ offset: to }));
      },
    });

  if (size === 0) return <p class="pane-note">No bytes.</p>;
  return (
    <>
      {page ? (
        <div class="hex-view">
          <VirtualList
            key={page.start}
            count={Math.ceil(page.bytes.length / ROW_BYTES)}
            estimate={LINE_HEIGHT}
            target={target}
            attributes={{ role: 'document', 'aria-label': 'Bytes' }}
            renderRow={(index) => (
              <HexRow
                offset={page.start + index * ROW_BYTES}
                bytes={page.bytes.subarray(index * ROW_BYTES, (index + 1) * ROW_BYTES)}
                marked={marked}
              />
            )}
          />
        </div>
      ) : (
        <Pending error={error} />
      )}
      <div class="bar tool-bar hex-pages">
        <span class="muted">
          Bytes {formatNumber(start)}–{formatNumber(end - 1)} of {formatNumber(size)}
        </span>
        <Button class="push-right" look="quiet" onClick={askForOffset}>
          Go to offset…
        </Button>
        <Button
          icon="left"
          label="Previous bytes"
          disabled={start === 0}
          onClick={() => setWanted({ offset: start - PAGE_BYTES })}
        />
        <Button
          icon="right"
          label="Next bytes"
          disabled={end === size}
          onClick={() => setWanted({ offset: end })}
        />
      </div>
    </>
  );
}

function HexRow(props: { offset: number; bytes: Uint8Array; marked?: ByteRange }): VNode {
  const { offset, bytes, marked = { offset: 0, size: 0 } } = props;
  const from = Math.max(0, marked.offset - offset);
  const to = Math.max(0, marked.offset + marked.size - offset);
  const column = (cells: string[]): VNode => (
    <span>
      {cells.slice(0, from).join('')}
      <mark>{cells.slice(from, to).join('')}</mark>
      {cells.slice(to).join('')}
    </span>
  );
  return (
    <div class="hex-row">
      <span class="muted">{offset.toString(16).padStart(8, '0')}</span>
      {column(Array.from(bytes, (byte) => `${byte.toString(16).padStart(2, '0')} `))}
      {column(
        Array.from(bytes, (byte) => (byte > 31 && byte < 127 ? String.fromCharCode(byte) : '.')),
      )}
    </div>
  );
}
