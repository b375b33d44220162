import type { Turn } from 'offshoot';
import type { HTMLAttributes, VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { formatNumber } from '../ui/format.ts';
import { Notice } from '../ui/notice.tsx';
import type { RowRange, ScrollTarget } from '../ui/virtual-list/scroll-model.ts';
import { VirtualList } from '../ui/virtual-list/virtual-list.tsx';
import type { Line } from './line.ts';

const ESTIMATED_HEIGHT = 96;

interface TurnListProps {
  line: Line;
  /** The first depth to list. */
  startDepth?: number;
  target?: ScrollTarget;
  attributes: HTMLAttributes<HTMLDivElement>;
  renderTurn: (turn: Turn) => VNode;
}

/** A branch of any length. Only the turns in view are read and drawn. */
export function TurnList({
  line,
  startDepth = 0,
  target,
  attributes,
  renderTurn,
}: TurnListProps): VNode {
  const [range, setRange] = useState<RowRange>({ first: 0, end: 0 });
  // Each change makes a new line. The one before fills in while that loads, so nothing flickers.
  const standIn = useRef(line);
  useLayoutEffect(() => {
    const loading = line.turns.load(startDepth + range.first, startDepth + range.end);
    void loading.then(() => (standIn.current = line));
  }, [line, startDepth, range]);

  const renderRow = (index: number): VNode | undefined => {
    const depth = startDepth + index;
    const turn = line.turns.peek(depth) ?? standIn.current.turns.peek(depth);
    if (!(turn instanceof Error)) return turn && renderTurn(turn);
    return (
      <Notice banner tone="danger">
        Turn {formatNumber(depth + 1)} cannot be read. {turn.message}
      </Notice>
    );
  };
  return (
    <VirtualList
      count={line.length - startDepth}
      estimate={ESTIMATED_HEIGHT}
      target={target}
      onRange={setRange}
      attributes={{ role: 'feed', ...attributes }}
      renderRow={renderRow}
    />
  );
}
