import { concatBytes, NO_BYTES, toHex, viewOf } from '../base/bytes.ts';
import { tryUtf8 } from '../base/try-utf8.ts';

interface Encoding {
  name: string;
  unitBytes: 1 | 2 | 4;
  littleEndian: boolean;
}

interface Decoded {
  text: string;
  usedBytes: number;
  /** False if the bytes after `usedBytes` are wrong, rather than only the start of a character. */
  valid: boolean;
}

const SIGNATURE_BYTES = 4;
/** Engines limit the number of arguments to a call. */
const POINTS_PER_CALL = 4096;

/**
 * Decodes JSON text that arrives in pieces, in UTF-8, UTF-16 or UTF-32. It stops at the first
 * invalid byte and hands out the text before it, so that the caller can tell which line that is.
 * A byte-order mark stays in the text.
 */
export class JsonTextDecoder {
  #encoding: Encoding | undefined;
  #rest = NO_BYTES;

  decode(piece: Uint8Array, last: boolean): { text: string; fault?: string } {
    const bytes = this.#rest.length > 0 ? concatBytes([this.#rest, piece]) : piece;
    if (!this.#encoding && bytes.length < SIGNATURE_BYTES && !last) {
      this.#rest = Uint8Array.from(bytes);
      return { text: '' };
    }
    const encoding = (this.#encoding ??= detectEncoding(bytes));
    const { text, usedBytes, valid } =
      encoding.unitBytes === 1 ? decodeUtf8(bytes) : decodeWide(bytes, encoding);
    this.#rest = Uint8Array.from(bytes.subarray(usedBytes, usedBytes + SIGNATURE_BYTES));
    if (!valid) {
      const unit = toHex(this.#rest.subarray(0, encoding.unitBytes)).toUpperCase();
      return {
        text,
        fault:
          `0x${unit} is not valid ${encoding.name} here. The file is damaged, is not text, or has ` +
          'another encoding, such as Windows-1252: save it as UTF-8.',
      };
    }
    if (last && this.#rest.length > 0) {
      return {
        text,
        fault: `the file is cut short in the middle of a ${encoding.name} character.`,
      };
    }
    return { text };
  }
}

/** JSON starts with an ASCII character, so without a mark its zero bytes give the encoding away. */
function detectEncoding([a, b, c, d]: Uint8Array): Encoding {
  const markLe = a === 0xff && b === 0xfe;
  const markBe = a === 0xfe && b === 0xff;
  if (a === 0 && b === 0) return { name: 'UTF-32BE', unitBytes: 4, littleEndian: false };
  if ((markLe || b === 0) && c === 0 && d === 0) {
    return { name: 'UTF-32LE', unitBytes: 4, littleEndian: true };
  }
  if (markBe || a === 0) return { name: 'UTF-16BE', unitBytes: 2, littleEndian: false };
  if (markLe || b === 0) return { name: 'UTF-16LE', unitBytes: 2, littleEndian: true };
  return { name: 'UTF-8', unitBytes: 1, littleEndian: false };
}

function decodeUtf8(bytes: Uint8Array): Decoded {
  const end = characterBoundary(bytes, bytes.length);
  const text = tryUtf8(bytes.subarray(0, end));
  if (text !== undefined) return { text, usedBytes: end, valid: true };

  // The platform's decoder does not say where it failed, so halve the range until that is known.
  let good = 0;
  for (let bad = end; bad - good > 1;) {
    const middle = (good + bad) >>> 1;
    if (tryUtf8(bytes.subarray(0, characterBoundary(bytes, middle))) === undefined) bad = middle;
    else good = middle;
  }
  const usedBytes = characterBoundary(bytes, good);
  return { text: tryUtf8(bytes.subarray(0, usedBytes)) ?? '', usedBytes, valid: false };
}

/** `end`, or the start of the character that `end` would cut in two. */
function characterBoundary(bytes: Uint8Array, end: number): number {
  for (let back = 1; back <= Math.min(3, end); back++) {
    const leadingOnes = Math.clz32(~((bytes[end - back] as number) << 24));
    if (leadingOnes !== 1) return leadingOnes > back && leadingOnes <= 4 ? end - back : end;
  }
  return end;
}

/** Done by hand, since no platform decodes UTF-32 and some lack UTF-16BE. */
function decodeWide(bytes: Uint8Array, { unitBytes, littleEndian }: Encoding): Decoded {
  const view = viewOf(bytes);
  const points: number[] = [];
  let text = '';
  let at = 0;
  let valid = true;
  while (at + unitBytes <= bytes.length) {
    let point =
      unitBytes === 2 ? view.getUint16(at, littleEndian) : view.getUint32(at, littleEndian);
    let width: number = unitBytes;
    if (unitBytes === 2 && point >= 0xd800 && point < 0xdc00) {
      width = 4;
      if (at + width > bytes.length) break;
      const low = view.getUint16(at + 2, littleEndian) - 0xdc00;
      if (low >= 0 && low < 0x400) point = 0x10000 + ((point - 0xd800) << 10) + low;
    }
    valid = point < 0xd800 || (point >= 0xe000 && point <= 0x10ffff);
    if (!valid) break;
    at += width;
    if (points.push(point) === POINTS_PER_CALL) text += String.fromCodePoint(...points.splice(0));
  }
  return { text: text + String.fromCodePoint(...points), usedBytes: at, valid };
}
