import { u32 } from '../../codec/layout.ts';
import { Column } from './column.ts';

const LEAST_BUCKETS = 64;

/**
 * Finds pack records by the first four bytes of their hash, in some 25 bytes a blob. The record
 * itself holds the whole hash, and has to be read in any case.
 */
export class BlobIndex {
  readonly #prefixes = new Column(Uint32Array);
  readonly #places = new Column(Float64Array);
  readonly #storedSizes = new Column(Uint32Array);
  /** Open addressing. A bucket holds a row plus one. */
  readonly #buckets = new Column(Uint32Array);
  readonly columns = [this.#prefixes, this.#places, this.#storedSizes, this.#buckets];

  get count(): number {
    return this.#prefixes.length;
  }

  placeOf(row: number): number {
    return this.#places.get(row);
  }

  storedSizeOf(row: number): number {
    return this.#storedSizes.get(row);
  }

  add(hash: Uint8Array, place: number, storedSize: number): void {
    const row = this.count;
    this.#prefixes.set(row, u32.read(hash, 0));
    this.#places.set(row, place);
    this.#storedSizes.set(row, storedSize);
    if (this.count * 2 <= this.#buckets.length) return this.#link(row);
    const buckets = Math.max(LEAST_BUCKETS, this.#buckets.length * 2);
    this.#buckets.resize(0);
    this.#buckets.resize(buckets);
    for (let each = 0; each <= row; each++) this.#link(each);
  }

  /** The newest row before `below` that may be this hash's, or -1. */
  candidate(hash: Uint8Array, below = Infinity): number {
    const prefix = u32.read(hash, 0);
    const mask = this.#buckets.length - 1;
    let newest = -1;
    for (
      let at = prefix & mask;
      this.count > 0 && this.#buckets.get(at) > 0;
      at = (at + 1) & mask
    ) {
      const row = this.#buckets.get(at) - 1;
      if (row > newest && row < below && this.#prefixes.get(row) === prefix) newest = row;
    }
    return newest;
  }

  /** Whether columns that were read in stay inside the pack, and leave a free bucket to end a search. */
  isSound(packBytes: number): boolean {
    const [buckets, places] = [this.#buckets.values(), this.#places.values()];
    const [{ length }, { count }, storedSizes] = [buckets, this, this.#storedSizes.values()];
    let linked = 0;
    for (let at = 0; at < length; at++) linked += Number(buckets[at] !== 0);
    for (let row = 0; row < count; row++) {
      const place = places[row] as number;
      const end = place + (storedSizes[row] as number);
      if (!(Number.isInteger(place) && place >= 0 && end <= packBytes)) return false;
    }
    return linked === count && 2 * linked <= length && (length & (length - 1)) === 0;
  }

  clear(): void {
    for (const column of this.columns) column.resize(0);
  }

  #link(row: number): void {
    const mask = this.#buckets.length - 1;
    let at = this.#prefixes.get(row) & mask;
    while (this.#buckets.get(at) > 0) at = (at + 1) & mask;
    this.#buckets.set(at, row + 1);
  }
}
