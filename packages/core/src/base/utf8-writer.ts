import type { ByteBuffer } from './byte-buffer.ts';
import { toUtf8 } from './bytes.ts';

/** No UTF-16 unit takes more. */
export const UTF8_BYTES_PER_UNIT = 3;
/** For longer text, room for the worst case would cost more than the platform's allocation. */
const LONG_TEXT_LENGTH = 64 * 1024;
const REPLACEMENT = 0xfffd;

// V8 has many kinds of string, and once a loop has met five, looking a method up costs the most.
// eslint-disable-next-line @typescript-eslint/unbound-method -- it is always given its string
const { charCodeAt } = String.prototype;

/**
 * Writes what `TextEncoder` would, and returns where it ends. Chromium's encoder first copies the
 * string out of V8's heap, which takes several times as long as this loop.
 */
export function writeUtf8(text: string, into: Uint8Array, start: number): number {
  const { length } = text;
  let at = start;
  for (let index = 0; index < length;) {
    let point = charCodeAt.call(text, index);
    const count = point < 0x80 ? copyAscii(text, index, length, into, at) : 0;
    if (count > 0) {
      index += count;
      at += count;
      continue;
    }
    if (isSurrogate(point)) point = text.codePointAt(index) as number;
    index += point > 0xffff ? 2 : 1;
    at = writePoint(isSurrogate(point) ? REPLACEMENT : point, into, at);
  }
  return at;
}

/** Goes four characters at a time, while they are ASCII. Returns how many it has copied. */
function copyAscii(text: string, start: number, end: number, into: Uint8Array, at: number): number {
  const most = end - start - 4;
  let count = 0;
  for (; count <= most; count += 4) {
    const a = charCodeAt.call(text, start + count);
    const b = charCodeAt.call(text, start + count + 1);
    const c = charCodeAt.call(text, start + count + 2);
    const d = charCodeAt.call(text, start + count + 3);
    if ((a | b | c | d) >= 0x80) break;
    into[at + count] = a;
    into[at + count + 1] = b;
    into[at + count + 2] = c;
    into[at + count + 3] = d;
  }
  return count;
}

function isSurrogate(point: number): boolean {
  return point >= 0xd800 && point <= 0xdfff;
}

function writePoint(point: number, into: Uint8Array, at: number): number {
  const following = point < 0x80 ? 0 : point < 0x800 ? 1 : point <= 0xffff ? 2 : 3;
  into[at] = following === 0 ? point : (0xff80 >> following) | (point >> (6 * following));
  for (let index = 1; index <= following; index++) {
    into[at + index] = 0x80 | ((point >> (6 * (following - index))) & 0x3f);
  }
  return at + 1 + following;
}

/** Returns the number of bytes. */
export function appendUtf8(buffer: ByteBuffer, text: string): number {
  const start = buffer.length;
  if (text.length > LONG_TEXT_LENGTH) buffer.append(toUtf8(text));
  else buffer.keep(writeUtf8(text, buffer.roomFor(UTF8_BYTES_PER_UNIT * text.length), start));
  return buffer.length - start;
}

/** For bytes that are used at once: they are valid until `scratch`, an empty buffer, is next used. */
export function utf8In(scratch: ByteBuffer, text: string): Uint8Array {
  if (text.length > LONG_TEXT_LENGTH) return toUtf8(text);
  appendUtf8(scratch, text);
  return scratch.take();
}
