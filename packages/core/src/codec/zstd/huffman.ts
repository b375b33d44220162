// Huffman coding of literals: RFC 8878, section 4.2.
import { bitsAt, highestBit, lengthInBits, notZstd } from './bits.ts';
import { readTable } from './fse.ts';

const MOST_BITS = 11;
const MOST_WEIGHTS = 255;
const WEIGHTS_LOG = 6;
/** From here on, the first byte counts weights of four bits each. */
const PLAIN_WEIGHTS = 128;

/** By the next bits of a stream: the length of the code << 8 | the symbol. */
export type HuffmanTable = Uint16Array;

function decodeWeights(bytes: Uint8Array): number[] {
  const { table, sizeBytes } = readTable(bytes, WEIGHTS_LOG, MOST_BITS + 1);
  const [stream, log] = [bytes.subarray(sizeBytes), highestBit(table.length)];
  let at = lengthInBits(stream) - 2 * log;
  let entry = table[bitsAt(stream, at + log, log)] as number;
  let other = table[bitsAt(stream, at, log)] as number;
  const weights: number[] = [];
  // A state may take no bits, so the stream's end alone would not end this.
  while (at >= 0 && weights.length < MOST_WEIGHTS) {
    weights.push(entry & 255);
    const bits = (entry >> 8) & 255;
    const next = table[(entry >> 16) + bitsAt(stream, (at -= bits), bits)] as number;
    entry = other;
    other = next;
  }
  weights.push(entry & 255);
  return weights;
}

/** Reads the description at the start of `bytes`. */
export function readHuffman(bytes: Uint8Array): { table: HuffmanTable; sizeBytes: number } {
  const first = bytes[0] ?? 0;
  const length = first - PLAIN_WEIGHTS + 1;
  const sizeBytes = 1 + (length > 0 ? (length + 1) >> 1 : first);
  const weights =
    length > 0
      ? Array.from({ length }, (_, at) => bitsAt(bytes, 8 + 4 * (at ^ 1), 4))
      : decodeWeights(bytes.subarray(1, sizeBytes));
  const total = weights.reduce((sum, weight) => sum + ((1 << weight) >> 1), 0);
  const bits = highestBit(total) + 1;
  const rest = (1 << bits) - total;
  if (total === 0 || bits > MOST_BITS || rest & (rest - 1) || weights.length > MOST_WEIGHTS) {
    throw notZstd('a Huffman table does not add up');
  }
  weights.push(highestBit(rest) + 1);
  const table = new Uint16Array(1 << bits);
  for (let weight = 1, at = 0; weight <= bits; weight++) {
    for (let symbol = 0; symbol < weights.length; symbol++) {
      if (weights[symbol] !== weight) continue;
      table.fill(((bits + 1 - weight) << 8) | symbol, at, (at += 1 << (weight - 1)));
    }
  }
  return { table, sizeBytes };
}

export function decodeStream(stream: Uint8Array, table: HuffmanTable, into: Uint8Array): void {
  const bits = highestBit(table.length);
  let at = lengthInBits(stream) - bits;
  for (let index = 0; index < into.length; index++) {
    const entry = table[bitsAt(stream, at, bits)] as number;
    into[index] = entry;
    at -= entry >> 8;
  }
  if (at !== -bits) throw notZstd('literals do not fill their stream');
}
