// The first part of a compressed block: RFC 8878, section 3.1.1.3.1.
import { KIB } from '../../base/limits.ts';
import { bitsAt, notZstd } from './bits.ts';
import { decodeStream, readHuffman, type HuffmanTable } from './huffman.ts';

const Kind = { raw: 0, run: 1, withTable: 2 } as const;
const MOST_BLOCK_BYTES = 128 * KIB;
const JUMP_TABLE_BYTES = 6;

let scratch: Uint8Array | undefined;

/** The literals are valid until the next call. `frame` keeps a table for the blocks that follow. */
export function readLiterals(
  block: Uint8Array,
  frame: { huffman?: HuffmanTable },
  room: number,
): { literals: Uint8Array; end: number } {
  const [kind, format] = [bitsAt(block, 0, 2), bitsAt(block, 2, 2)];
  const isCoded = kind >= Kind.withTable;
  const sizeBits = (isCoded ? [10, 10, 14, 18] : [5, 12, 5, 20])[format] as number;
  const sizeAt = sizeBits === 5 ? 3 : 4;
  const size = bitsAt(block, sizeAt, sizeBits);
  const start = (sizeAt + (isCoded ? 2 : 1) * sizeBits) >> 3;
  const end =
    start + (isCoded ? bitsAt(block, sizeAt + sizeBits, sizeBits) : kind === Kind.run ? 1 : size);
  if (end >= block.length || size > Math.min(room, MOST_BLOCK_BYTES))
    throw notZstd('literals do not fit');
  let stored = block.subarray(start, end);
  if (kind === Kind.raw) return { literals: stored, end };
  const literals = (scratch ??= new Uint8Array(MOST_BLOCK_BYTES)).subarray(0, size);
  if (kind === Kind.run) return { literals: literals.fill(stored[0] as number), end };
  if (kind === Kind.withTable) {
    const { table, sizeBytes } = readHuffman(stored);
    frame.huffman = table;
    stored = stored.subarray(sizeBytes);
  }
  if (!frame.huffman) throw notZstd('literals have no table');
  const streams = format === 0 ? 1 : 4;
  const share = Math.ceil(size / streams);
  for (let index = 0, at = streams === 1 ? 0 : JUMP_TABLE_BYTES; index < streams; index++) {
    const next = index === streams - 1 ? stored.length : at + bitsAt(stored, 16 * index, 16);
    decodeStream(
      stored.subarray(at, next),
      frame.huffman,
      literals.subarray(index * share, (index + 1) * share),
    );
    at = next;
  }
  return { literals, end };
}
