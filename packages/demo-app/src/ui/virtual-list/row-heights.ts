const MAX_ROWS = 2 ** 30;

/**
 * Where each row starts, taking an estimate for the rows that were never measured. It is a sparse
 * Fenwick tree of the differences from the estimate, so its size follows the rows seen, not all.
 */
export class RowHeights {
  readonly #estimate: number;
  readonly #measured = new Map<number, number>();
  readonly #sums = new Map<number, number>();

  constructor(estimate: number) {
    this.#estimate = estimate;
  }

  isMeasured(index: number): boolean {
    return this.#measured.has(index);
  }

  heightOf(index: number): number {
    return this.#measured.get(index) ?? this.#estimate;
  }

  measure(index: number, height: number): void {
    const growth = height - this.heightOf(index);
    this.#measured.set(index, height);
    if (growth === 0) return;
    for (let node = index + 1; node < MAX_ROWS; node += node & -node) {
      this.#sums.set(node, (this.#sums.get(node) ?? 0) + growth);
    }
  }

  /** The height of all rows before this one. */
  offsetOf(index: number): number {
    let offset = index * this.#estimate;
    for (let node = index; node > 0; node -= node & -node) offset += this.#sums.get(node) ?? 0;
    return offset;
  }

  /** The row among the first `count` that holds this offset, or the nearest one. */
  indexAt(offset: number, count: number): number {
    let low = 0;
    for (let high = count - 1; low < high;) {
      const middle = Math.ceil((low + high) / 2);
      if (this.offsetOf(middle) <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}
