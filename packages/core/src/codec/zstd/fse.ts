// Finite state entropy tables: RFC 8878, section 4.1.
import { bitsAt, highestBit, notZstd } from './bits.ts';

/** By state: the next state's base << 16 | the bits to add to it << 8 | the symbol. */
export type FseTable = Int32Array;

/** A share of -1 stands for less than one state. */
export function buildTable(shares: readonly number[], log: number): FseTable {
  const size = 1 << log;
  const table = new Int32Array(size);
  let end = size;
  shares.forEach((share, symbol) => {
    if (share < 0) table[--end] = symbol;
  });
  const step = (size >> 1) + (size >> 3) + 3;
  for (let symbol = 0, at = 0; symbol < shares.length; symbol++) {
    for (let left = shares[symbol] as number; left > 0; left--) {
      table[at] = symbol;
      do at = (at + step) & (size - 1);
      while (at >= end);
    }
  }
  const next = shares.map(Math.abs);
  for (let state = 0; state < size; state++) {
    const symbol = table[state] as number;
    const rank = (next[symbol] as number)++;
    const bits = log - highestBit(rank);
    table[state] = (((rank << bits) - size) << 16) | (bits << 8) | symbol;
  }
  return table;
}

/** Reads the description at the start of `bytes`. */
export function readTable(
  bytes: Uint8Array,
  mostLog: number,
  symbols: number,
): { table: FseTable; sizeBytes: number } {
  const log = bitsAt(bytes, 0, 4) + 5;
  const shares: number[] = [];
  let at = 4;
  let left = 1 << log;
  while (left > 0 && shares.length < symbols) {
    const bits = highestBit(left + 1);
    const shortValues = (2 << bits) - left - 2;
    let value = bitsAt(bytes, at, bits);
    at += bits;
    if (value >= shortValues && bitsAt(bytes, at++, 1)) value += (1 << bits) - shortValues;
    shares.push(value - 1);
    left -= Math.abs(value - 1);
    for (let zeros = 3; value === 1 && zeros === 3 && shares.length <= symbols; at += 2) {
      zeros = bitsAt(bytes, at, 2);
      for (let count = 0; count < zeros; count++) shares.push(0);
    }
  }
  const sizeBytes = (at + 7) >> 3;
  if (log > mostLog || left !== 0 || sizeBytes > bytes.length)
    throw notZstd('a table does not add up');
  return { table: buildTable(shares, log), sizeBytes };
}
