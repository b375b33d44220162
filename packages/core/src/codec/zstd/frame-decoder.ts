import { bitsAt, highestBit, lengthInBits, notZstd } from './bits.ts';
import type { HuffmanTable } from './huffman.ts';
import { readLiterals } from './literals.ts';
import { CODES, readSequenceTables, type SequenceTables } from './sequence-codes.ts';

export const BlockKind = { raw: 0, run: 1, compressed: 2 } as const;

/** Below this, a loop is quicker than a call. */
const SHORT_COPY_BYTES = 32;
const REPEATED_OFFSETS = 3;

/** Decodes one frame's blocks. Each length is checked before it is copied, which bounds the work. */
export class FrameDecoder {
  written = 0;
  huffman?: HuffmanTable;
  readonly #into: Uint8Array;
  #tables: SequenceTables | undefined;
  #recent: [number, number, number] = [1, 4, 8];

  constructor(into: Uint8Array) {
    this.#into = into;
  }

  add(kind: number, size: number, block: Uint8Array): void {
    if (kind === BlockKind.raw) return this.#into.set(block, this.#claim(size));
    if (kind === BlockKind.run)
      return void this.#into.fill(block[0] as number, this.#claim(size), this.written);
    if (kind !== BlockKind.compressed) throw notZstd('a block is of no known kind');
    const { literals, end } = readLiterals(block, this, this.#into.length - this.written);
    const first = block[end] as number;
    const [count, countBytes] =
      first < 128
        ? [first, 1]
        : first < 255
          ? [((first - 128) << 8) + bitsAt(block, 8 * end + 8, 8), 2]
          : [0x7f00 + bitsAt(block, 8 * end + 8, 16), 3];
    const used =
      count === 0 ? 0 : this.#runSequences(block.subarray(end + countBytes), count, literals);
    this.#into.set(literals.subarray(used), this.#claim(literals.length - used));
  }

  #claim(size: number): number {
    if (size > this.#into.length - this.written)
      throw notZstd(`it holds over ${this.#into.length} bytes`);
    return (this.written += size) - size;
  }

  /** Returns how many of the literals they used. */
  #runSequences(bytes: Uint8Array, count: number, literals: Uint8Array): number {
    const { tables, stream } = readSequenceTables(bytes, this.#tables);
    const [literalTable, offsetTable, matchTable] = (this.#tables = tables);
    const [literalCode, , matchCode] = CODES;
    const into = this.#into;
    let at = lengthInBits(stream);
    const take = (bits: number): number => (bits === 0 ? 0 : bitsAt(stream, (at -= bits), bits));
    let [literal, offset, match] = tables.map((table) => table[take(highestBit(table.length))]) as [
      number,
      number,
      number,
    ];
    let used = 0;
    for (let left = count; left > 0; left--) {
      const offsetBits = offset & 255;
      const lowBits = Math.min(offsetBits, 24);
      const offsetValue =
        (1 << offsetBits) + (take(offsetBits - lowBits) << lowBits) + take(lowBits);
      const matchBytes =
        (matchCode.bases[match & 255] as number) + take(matchCode.extraBits[match & 255] as number);
      const literalBytes =
        (literalCode.bases[literal & 255] as number) +
        take(literalCode.extraBits[literal & 255] as number);
      if (left > 1) {
        literal = literalTable[(literal >> 16) + take((literal >> 8) & 255)] as number;
        match = matchTable[(match >> 16) + take((match >> 8) & 255)] as number;
        offset = offsetTable[(offset >> 16) + take((offset >> 8) & 255)] as number;
      }
      const distance = this.#distanceOf(offsetValue, literalBytes);
      let to = this.#claim(literalBytes + matchBytes);
      if (
        at < 0 ||
        used + literalBytes > literals.length ||
        distance < 1 ||
        distance > to + literalBytes
      ) {
        throw notZstd('a sequence points outside of the data');
      }
      for (const end = used + literalBytes; used < end;) into[to++] = literals[used++] as number;
      if (matchBytes > SHORT_COPY_BYTES && distance >= matchBytes) {
        into.copyWithin(to, to - distance, to - distance + matchBytes);
      } else
        for (const end = to + matchBytes; to < end; to++) into[to] = into[to - distance] as number;
    }
    if (at !== 0) throw notZstd('sequences do not fill their stream');
    return used;
  }

  /** The smallest values name a recent offset: RFC 8878, section 3.1.1.5. */
  #distanceOf(value: number, literalBytes: number): number {
    const recent = this.#recent;
    const index = literalBytes === 0 ? value : value - 1;
    if (index === 0) return recent[0];
    const distance =
      value > REPEATED_OFFSETS
        ? value - REPEATED_OFFSETS
        : index === REPEATED_OFFSETS
          ? recent[0] - 1
          : (recent[index] as number);
    if (index > 1) recent[2] = recent[1];
    recent[1] = recent[0];
    return (recent[0] = distance);
  }
}
