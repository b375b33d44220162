type Numbers = Uint32Array | Float64Array;
type NumbersClass = Uint32ArrayConstructor | Float64ArrayConstructor;

const LEAST_CAPACITY = 64;

/** A growing list of numbers, which costs four or eight bytes a row where an object would cost 100. */
export class Column {
  length = 0;
  #values: Numbers;
  readonly #kind: NumbersClass;

  constructor(kind: NumbersClass) {
    this.#kind = kind;
    this.#values = new kind(0);
  }

  /** Rows that were never set are 0. */
  get(row: number): number {
    return row < this.length ? (this.#values[row] as number) : 0;
  }

  set(row: number, value: number): void {
    if (row >= this.length) this.resize(row + 1);
    this.#values[row] = value;
  }

  /** Returns the sum. */
  add(row: number, amount: number): number {
    if (row >= this.length) this.resize(row + 1);
    return ((this.#values[row] as number) += amount);
  }

  resize(length: number): void {
    if (length > this.#values.length) {
      const grown = new this.#kind(Math.max(LEAST_CAPACITY, length + (length >> 2)));
      grown.set(this.#values);
      this.#values = grown;
    }
    if (length < this.length) this.#values.fill(0, length, this.length);
    this.length = length;
  }

  /** For a pass over all rows. It is valid until the column next grows. */
  values(): Numbers {
    return this.#values.subarray(0, this.length);
  }

  /** The rows' own memory, in the platform's byte order. */
  bytes(): Uint8Array {
    return new Uint8Array(this.#values.buffer, 0, this.length * this.#kind.BYTES_PER_ELEMENT);
  }
}
