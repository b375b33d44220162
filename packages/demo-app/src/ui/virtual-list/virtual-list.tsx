import './virtual-list.css';
import type { HTMLAttributes, VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { ScrollModel, type RowRange, type ScrollTarget } from './scroll-model.ts';

const REST_MS = 200;

interface VirtualListProps {
  count: number;
  /** The height to assume for a row until it has been drawn. */
  estimate: number;
  /** Gives `undefined` for a row that is still loading, which then keeps its space. */
  renderRow: (index: number) => VNode | undefined;
  /** The list scrolls there whenever this is a new object. */
  target?: ScrollTarget;
  onRange?: (range: RowRange) => void;
  /** The role, label and handlers of the scrolling element. */
  attributes: HTMLAttributes<HTMLDivElement>;
}

/** A scrolling list of any length, with rows of any height, that draws only the rows in view. */
export function VirtualList(props: VirtualListProps): VNode {
  const { count, estimate, renderRow, target, onRange, attributes } = props;
  const model = useMemo(() => new ScrollModel(estimate), [estimate]);
  const [range, setRange] = useState<RowRange>({ first: 0, end: 0 });
  const scroller = useRef<HTMLDivElement>(null);
  const content = useRef<HTMLDivElement>(null);
  const rows = useRef<HTMLDivElement>(null);
  const reached = useRef<ScrollTarget | undefined>(undefined);
  const restTimer = useRef<number | undefined>(undefined);
  const hadFocus = scroller.current?.contains(document.activeElement) ?? false;

  /** Reads the element into the model, and writes the model back. */
  const place = (): void => {
    const element = scroller.current;
    if (!element || !content.current || !rows.current) return;
    // A hidden element has no sizes, and forgets its scroll position.
    const wasShown = model.viewport > 0;
    if (wasShown && element.clientHeight > 0) model.scrolledTo(element.scrollTop);
    model.viewport = element.clientHeight;
    if (model.viewport === 0) return;

    model.setCount(count);
    Array.from(rows.current.children).forEach((row, position) => {
      if (row.hasAttribute('data-loading')) return;
      model.heights.measure(range.first + position, row.getBoundingClientRect().height);
    });
    const isNewTarget = target !== undefined && target !== reached.current;
    if (isNewTarget) model.reveal(target);
    reached.current = target;

    content.current.style.height = `${model.scrollHeight}px`;
    const maySettle = restTimer.current === undefined || isNewTarget || model.isNearEdge;
    if (maySettle && Math.abs(model.restingScrollTop - element.scrollTop) >= 1) {
      element.scrollTop = model.restingScrollTop;
    }
    model.scrollTop = element.scrollTop;
    rows.current.style.top = `${model.placeOf(range.first)}px`;
  };

  const update = (): void => {
    place();
    const next = model.range;
    if (next.first !== range.first || next.end !== range.end) setRange(next);
  };
  const latest = useRef({ place, update });
  latest.current = { place, update };

  useLayoutEffect(() => {
    update();
    // The focused row has scrolled out of the document; the keyboard should stay in the list.
    if (hadFocus && document.activeElement === document.body) {
      scroller.current?.focus({ preventScroll: true });
    }
  });
  useLayoutEffect(() => onRange?.(range), [range, onRange]);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(() => {
      latest.current.place();
      // Drawing other rows from inside the observer would resize what it observes.
      requestAnimationFrame(() => latest.current.update());
    });
    for (const element of [scroller.current, rows.current]) if (element) observer.observe(element);
    return () => observer.disconnect();
  }, []);

  const onScroll = (): void => {
    clearTimeout(restTimer.current);
    restTimer.current = window.setTimeout(() => {
      restTimer.current = undefined;
      latest.current.update();
    }, REST_MS);
    update();
  };

  const drawn = [];
  for (let index = range.first; index < Math.min(range.end, count); index++) {
    const row = renderRow(index);
    const style = row ? undefined : { height: `${model.heights.heightOf(index)}px` };
    drawn.push(
      <div key={index} class="virtual-row" data-loading={row ? undefined : ''} style={style}>
        {row}
      </div>,
    );
  }
  return (
    <div
      tabIndex={0}
      {...attributes}
      ref={scroller}
      class="virtual-list"
      onScroll={onScroll}
      onClickCapture={() => model.hold()}
      onKeyDownCapture={() => model.hold()}
    >
      <div ref={content} class="virtual-content">
        <div ref={rows} class="virtual-rows">
          {drawn}
        </div>
      </div>
    </div>
  );
}
