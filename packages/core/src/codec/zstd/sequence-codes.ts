// The three codes of a sequence, and their tables: RFC 8878, section 3.1.1.3.2.
import { bitsAt, notZstd } from './bits.ts';
import { buildTable, readTable, type FseTable } from './fse.ts';

const Mode = { predefined: 0, oneSymbol: 1, described: 2 } as const;

interface Code {
  /** By symbol: how many more bits to read, and what to add them to. */
  extraBits: Uint8Array;
  bases: Int32Array;
  mostLog: number;
  predefined: FseTable;
}

export type SequenceTables = [literalLengths: FseTable, offsets: FseTable, matchLengths: FseTable];

function times(count: number, value: number): number[] {
  return new Array<number>(count).fill(value);
}

function codeOf(least: number, extraBits: number[], mostLog: number, shares: number[]): Code {
  let next = least;
  const bases = Int32Array.from(extraBits, (bits) => (next += 2 ** bits) - 2 ** bits);
  return {
    extraBits: Uint8Array.from(extraBits),
    bases,
    mostLog,
    predefined: buildTable(shares, mostLog - 3),
  };
}

function makeCodes(): [Code, Code, Code] {
  const long = [7, 8, 9, 10, 11, 12, 13, 14, 15, 16];
  return [
    codeOf(0, [...times(16, 0), 1, 1, 1, 1, 2, 2, 3, 3, 4, 6, ...long], 9, [
      4,
      3,
      ...times(11, 2),
      1,
      1,
      1,
      ...times(9, 2),
      3,
      2,
      ...times(5, 1),
      ...times(4, -1),
    ]),
    // Offsets end at 2^31 here, far past the largest payload.
    codeOf(1, [...times(31, 0).keys()], 8, [
      ...times(6, 1),
      2,
      2,
      2,
      ...times(15, 1),
      ...times(5, -1),
    ]),
    codeOf(3, [...times(32, 0), 1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, ...long], 9, [
      1,
      4,
      3,
      ...times(6, 2),
      ...times(37, 1),
      ...times(7, -1),
    ]),
  ];
}

export const CODES = /* @__PURE__ */ makeCodes();

/** Reads from the byte of modes on, and returns the bit stream that follows the tables. */
export function readSequenceTables(
  bytes: Uint8Array,
  earlier: SequenceTables | undefined,
): { tables: SequenceTables; stream: Uint8Array } {
  let at = 1;
  const tables = CODES.map(({ bases, mostLog, predefined }, index) => {
    const mode = bitsAt(bytes, 6 - 2 * index, 2);
    if (mode === Mode.predefined) return predefined;
    if (mode === Mode.described) {
      const { table, sizeBytes } = readTable(bytes.subarray(at), mostLog, bases.length);
      at += sizeBytes;
      return table;
    }
    const table = mode === Mode.oneSymbol ? Int32Array.of(bytes[at++] ?? 255) : earlier?.[index];
    if (table && ((table[0] as number) & 255) < bases.length) return table;
    throw notZstd('sequences have no table');
  });
  return { tables: tables as SequenceTables, stream: bytes.subarray(at) };
}
