import { Column } from './column.ts';

/**
 * The shape of all histories. A turn's row is its place in the log, counted from 1; row 0 stands
 * above every root.
 */
export class TurnTree {
  readonly #ids = new Column(Float64Array);
  readonly #parents = new Column(Uint32Array);
  readonly #lengths = new Column(Uint32Array);
  /** Skew-binary jump pointers (Myers, 1983): one a turn, and any ancestor in O(log n). */
  readonly #jumps = new Column(Uint32Array);
  readonly columns = [this.#ids, this.#parents, this.#lengths, this.#jumps];

  /** A turn's kept children, plus the heads, left branches and drafts that end at it. */
  readonly #holders = new Column(Uint32Array);
  #keptCount = 0;

  readonly #lastChildren = new Column(Uint32Array);
  readonly #earlierSiblings = new Column(Uint32Array);
  #linkedCount = 0;

  get count(): number {
    return Math.max(0, this.#ids.length - 1);
  }

  get keptCount(): number {
    return this.#keptCount;
  }

  get lastId(): number {
    return this.idOf(this.count);
  }

  idOf(row: number): number {
    return this.#ids.get(row);
  }

  parentOf(row: number): number {
    return this.#parents.get(row);
  }

  /** The number of turns from the root to this one. */
  lengthOf(row: number): number {
    return this.#lengths.get(row);
  }

  /** 0 if there is no such turn. */
  rowOf(id: number): number {
    const row = this.firstRowFrom(id);
    return id > 0 && row <= this.count && this.idOf(row) === id ? row : 0;
  }

  /** The first row whose id is at least this one, which may be one past the last row. */
  firstRowFrom(id: number): number {
    // Ids rise by at least one a row, and by exactly one since the last compaction.
    let low = Math.max(1, this.count - (this.lastId - id));
    if (low > this.count) return this.count + 1;
    if (this.idOf(low) === id && this.idOf(low - 1) < id) return low;
    low = 1;
    for (let high = this.count; low < high;) {
      const middle = (low + high) >>> 1;
      if (this.idOf(middle) < id) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  add(id: number, parent: number): number {
    const row = this.count + 1;
    const jump = this.#jumps.get(parent);
    const further = this.#jumps.get(jump);
    const isDoubled =
      this.lengthOf(parent) - this.lengthOf(jump) === this.lengthOf(jump) - this.lengthOf(further);
    this.#ids.set(row, id);
    this.#parents.set(row, parent);
    this.#lengths.set(row, this.lengthOf(parent) + 1);
    this.#jumps.set(row, isDoubled ? further : parent);
    return row;
  }

  /** Whether columns that were read in link only upwards, so that every climb ends. */
  isSound(): boolean {
    const { length } = this.#ids;
    if (this.columns.some((column) => column.length !== length || column.get(0) !== 0))
      return false;
    const [ids, parents] = [this.#ids.values(), this.#parents.values()];
    const [lengths, jumps] = [this.#lengths.values(), this.#jumps.values()];
    for (let row = 1; row < length; row++) {
      const parent = parents[row] as number;
      const id = ids[row] as number;
      if (parent >= row || (jumps[row] as number) > parent) return false;
      if (lengths[row] !== (lengths[parent] as number) + 1) return false;
      if (!Number.isSafeInteger(id) || id <= (ids[row - 1] as number)) return false;
    }
    return true;
  }

  /** For loading only, before anything holds the turn. */
  removeLast(): void {
    const rows = this.count;
    for (const column of this.columns) column.resize(rows);
  }

  /** The turn at which this history is `length` turns long; the turn itself if it is shorter. */
  ancestor(row: number, length: number): number {
    let at = row;
    while (this.lengthOf(at) > length) {
      const jump = this.#jumps.get(at);
      at = this.lengthOf(jump) >= length ? jump : this.parentOf(at);
    }
    return at;
  }

  leadsTo(row: number, descendant: number): boolean {
    return this.ancestor(descendant, this.lengthOf(row)) === row;
  }

  commonAncestor(row: number, other: number): number {
    let a = this.ancestor(row, this.lengthOf(other));
    let b = this.ancestor(other, this.lengthOf(row));
    while (a !== b) {
      const [jumpA, jumpB] = [this.#jumps.get(a), this.#jumps.get(b)];
      [a, b] = jumpA === jumpB ? [this.parentOf(a), this.parentOf(b)] : [jumpA, jumpB];
    }
    return a;
  }

  isKept(row: number): boolean {
    return this.#holders.get(row) > 0;
  }

  /** Keeps a turn and its history from compaction. */
  hold(row: number): void {
    for (let at = row; at > 0; at = this.parentOf(at)) {
      if (this.#holders.add(at, 1) > 1) return;
      this.#keptCount++;
    }
  }

  release(row: number): void {
    for (let at = row; at > 0; at = this.parentOf(at)) {
      if (this.#holders.add(at, -1) > 0) return;
      this.#keptCount--;
    }
  }

  /** The kept ones, oldest first. */
  childrenOf(row: number): number[] {
    // Only UIs ask, so the links are made on demand.
    while (this.#linkedCount < this.count) {
      const child = ++this.#linkedCount;
      this.#earlierSiblings.set(child, this.#lastChildren.get(this.parentOf(child)));
      this.#lastChildren.set(this.parentOf(child), child);
    }
    const children: number[] = [];
    for (let at = this.#lastChildren.get(row); at > 0; at = this.#earlierSiblings.get(at)) {
      if (this.isKept(at)) children.push(at);
    }
    return children.reverse();
  }
}
