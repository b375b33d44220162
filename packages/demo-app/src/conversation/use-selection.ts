import type { Turn } from 'offshoot';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { amendRoute, route } from '../app/navigation.ts';
import { attempt } from '../ui/toasts.tsx';
import { useAsync } from '../ui/use-async.ts';
import type { ScrollTarget } from '../ui/virtual-list/scroll-model.ts';
import { findTurn, type Line } from './line.ts';

export interface Selection {
  turn?: Turn;
  /** Where the list has to scroll to show it. */
  target?: ScrollTarget;
  /** Selects the turn at this depth, or the nearest, and scrolls to it. */
  moveTo: (depth: number) => void;
  /** With nothing selected, either direction selects `startDepth`. */
  moveBy: (step: number, startDepth: number) => void;
  /** Selects a turn that is in view, without scrolling. */
  point: (turn: Turn) => void;
}

/** The selected turn, which lives in the URL. */
export function useSelection(line: Line): Selection {
  const { turn: id, context, tip = line.info.headId } = route.value;
  // The URL changes first, and the line that it names arrives later.
  const isCurrent = context === line.info.id && tip === line.lastId;
  const { value: found } = useAsync(async () => (id ? findTurn(line, id) : undefined), [line, id]);
  const turn = id === undefined ? undefined : found;
  const [target, setTarget] = useState<ScrollTarget>();
  const shownId = useRef<number | undefined>(undefined);
  /** Runs ahead of `turn` while a key repeats. */
  const wantedDepth = useRef<number | undefined>(undefined);

  const reveal = (depth: number): void =>
    setTarget({ index: depth, align: depth === line.length - 1 ? 'top' : 'nearest' });
  useLayoutEffect(() => {
    if (turn?.id !== id || !isCurrent || shownId.current === id) return;
    shownId.current = id;
    wantedDepth.current = turn?.depth;
    if (turn) reveal(turn.depth);
  }, [turn, id, isCurrent]);

  const point = ({ id, depth }: Turn): void => {
    shownId.current = id;
    wantedDepth.current = depth;
    amendRoute({ turn: id }, 'replace');
  };
  const moveTo = (to: number): void => {
    if (line.length === 0) return;
    const depth = Math.max(0, Math.min(to, line.length - 1));
    wantedDepth.current = depth;
    reveal(depth);
    attempt(
      line.turns.get(depth).then((next) => next && wantedDepth.current === depth && point(next)),
    );
  };
  const moveBy = (step: number, startDepth: number): void =>
    moveTo(wantedDepth.current === undefined ? startDepth : wantedDepth.current + step);
  return { turn, target, moveTo, moveBy, point };
}
