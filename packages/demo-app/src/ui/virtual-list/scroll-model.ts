import { RowHeights } from './row-heights.ts';

/** Well under what any browser lets an element be: Firefox stops at 17.9 million pixels. */
export const MAX_SCROLL_HEIGHT = 4_000_000;
/** This close to either end, a scrolled pixel is a content pixel however long the list is. */
const EXACT_EDGE = 50_000;
/** A move of more viewports than this comes from the scrollbar, not from a wheel or a finger. */
const JUMP_VIEWPORTS = 4;
const OVERSCAN = 500;

export interface ScrollTarget {
  index: number | 'end';
  /** `nearest` moves as little as it can, and not at all for a row that is in view. */
  align?: 'top' | 'nearest';
}

/** The rows from `first` up to, but without, `end`. */
export interface RowRange {
  first: number;
  end: number;
}

/**
 * The geometry of a virtual list. The position is kept as a row and an offset into it, so what is
 * on screen stays put while other rows are measured. The element's `scrollTop` may drift from that
 * position, since setting it would stop a fling; it is put right at rest, and near the ends.
 */
export class ScrollModel {
  readonly heights: RowHeights;
  viewport = 0;
  /** The element's, as last seen or set. */
  scrollTop = 0;
  #count = 0;
  #anchor: { index: number; offset: number } | 'end' = { index: 0, offset: 0 };

  constructor(estimate: number) {
    this.heights = new RowHeights(estimate);
  }

  setCount(count: number): void {
    this.#count = count;
  }

  get scrollHeight(): number {
    return Math.min(Math.ceil(this.heights.offsetOf(this.#count)), MAX_SCROLL_HEIGHT);
  }

  /** The content offset at the top of the viewport. */
  get top(): number {
    if (this.#anchor === 'end') return this.#maxTop;
    const top = this.heights.offsetOf(this.#anchor.index) + this.#anchor.offset;
    return Math.max(0, Math.min(top, this.#maxTop));
  }

  /** The rows to draw. */
  get range(): RowRange {
    const rowAt = (offset: number): number => this.heights.indexAt(offset, this.#count);
    const end = rowAt(this.top + this.viewport + OVERSCAN) + 1;
    return { first: rowAt(this.top - OVERSCAN), end: Math.min(end, this.#count) };
  }

  /** The `scrollTop` that stands for the present position. */
  get restingScrollTop(): number {
    return Math.round(rescale(this.top, this.#maxTop, this.#maxScrollTop));
  }

  /** Whether drift would soon make the element stop before the content does, or after. */
  get isNearEdge(): boolean {
    const { top, scrollTop } = this;
    const room = Math.min(top, scrollTop, this.#maxTop - top, this.#maxScrollTop - scrollTop);
    return room < this.viewport;
  }

  /** Where a row goes inside the scrolled element. */
  placeOf(index: number): number {
    return this.heights.offsetOf(index) - this.top + this.scrollTop;
  }

  /** Follows the user's scrolling. */
  scrolledTo(scrollTop: number): void {
    const moved = scrollTop - this.scrollTop;
    if (moved === 0) return;
    const jumped = scrollTop <= 0 || Math.abs(moved) > JUMP_VIEWPORTS * this.viewport;
    const top = jumped ? rescale(scrollTop, this.#maxScrollTop, this.#maxTop) : this.top + moved;
    this.scrollTop = scrollTop;
    if (scrollTop > 0 && scrollTop >= this.#maxScrollTop - 1) this.#anchor = 'end';
    else this.#anchorAt(top);
  }

  /** Stops following the end, so that a row that is about to grow does so downwards. */
  hold(): void {
    this.#anchorAt(this.top);
  }

  reveal({ index, align = 'nearest' }: ScrollTarget): void {
    if (index === 'end') {
      this.#anchor = 'end';
      return;
    }
    const above = this.heights.offsetOf(index) - this.top;
    const height = this.heights.heightOf(index);
    const isClose = align === 'nearest' && above >= 0 && above <= this.viewport + OVERSCAN;
    if (!isClose || height > this.viewport) this.#anchor = { index, offset: 0 };
    else if (above + height <= this.viewport) this.#anchor = { index, offset: -above };
    else this.#anchor = { index: index + 1, offset: -this.viewport };
  }

  get #maxTop(): number {
    return Math.max(0, this.heights.offsetOf(this.#count) - this.viewport);
  }

  get #maxScrollTop(): number {
    return Math.max(0, this.scrollHeight - this.viewport);
  }

  /** Prefers a measured row: one that is still loading would push the rest away as it arrives. */
  #anchorAt(top: number): void {
    const first = this.heights.indexAt(top, this.#count);
    const last = this.heights.indexAt(top + this.viewport, this.#count);
    let index = first;
    while (index <= last && !this.heights.isMeasured(index)) index++;
    if (index > last) index = first;
    this.#anchor = { index, offset: top - this.heights.offsetOf(index) };
  }
}

/** Maps 0…`from` onto 0…`to`, stretching only the middle. */
function rescale(position: number, from: number, to: number): number {
  if (position <= EXACT_EDGE || Math.min(from, to) <= 2 * EXACT_EDGE) return position;
  if (position >= from - EXACT_EDGE) return to - (from - position);
  return EXACT_EDGE + ((position - EXACT_EDGE) * (to - 2 * EXACT_EDGE)) / (from - 2 * EXACT_EDGE);
}
