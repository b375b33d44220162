import { ByteBuffer } from '../base/byte-buffer.ts';
import { appendUtf8 } from '../base/utf8-writer.ts';
import { Major, ONE_BYTE_ARGUMENT, SET_TAG } from './cbor-items.ts';

const [FALSE, TRUE, NULL, UNDEFINED, FLOAT_64] = [0xf4, 0xf5, 0xf6, 0xf7, 0xfb];
const LONGEST_HEAD_BYTES = 5;
const MOST_ARGUMENT = 0xffff_ffff;

/** Dates, big numbers and typed arrays. The result is used at once. */
type EncodeOther = (value: unknown) => Uint8Array;

/**
 * Writes containers, strings and numbers, byte for byte as cbor-x does. That one takes new
 * memory every few values and encodes text through the platform, which triples the time.
 */
export class CborWriter {
  readonly #buffer = new ByteBuffer();
  readonly #float = new DataView(new ArrayBuffer(8));
  readonly #floatBytes = new Uint8Array(this.#float.buffer);
  readonly #encodeOther: EncodeOther;

  constructor(encodeOther: EncodeOther) {
    this.#encodeOther = encodeOther;
  }

  /** Takes a result of `copyValue`. The bytes are valid until the next call. */
  encode(value: unknown): Uint8Array {
    this.#buffer.truncate(0);
    this.#write(value);
    return this.#buffer.take();
  }

  #write(value: unknown): void {
    if (typeof value === 'string') this.#writeText(value);
    else if (typeof value === 'number') this.#writeNumber(value);
    else if (typeof value === 'boolean') this.#writeByte(value ? TRUE : FALSE);
    else if (value == null) this.#writeByte(value === null ? NULL : UNDEFINED);
    else if (Array.isArray(value)) {
      this.#writeHead(Major.array, value.length);
      for (const item of value) this.#write(item);
    } else if (value instanceof Uint8Array) {
      this.#writeHead(Major.bytes, value.length);
      this.#buffer.append(value);
    } else if (Object.getPrototypeOf(value) === Object.prototype) {
      const keys = Object.keys(value);
      this.#writeHead(Major.map, keys.length);
      for (const key of keys) {
        this.#writeText(key);
        this.#write((value as Record<string, unknown>)[key]);
      }
    } else if (value instanceof Map) {
      this.#writeHead(Major.map, value.size);
      for (const pair of value) for (const item of pair) this.#write(item);
    } else if (value instanceof Set) {
      this.#writeHead(Major.tag, SET_TAG);
      this.#write([...value]);
    } else this.#buffer.append(this.#encodeOther(value));
  }

  #writeNumber(value: number): void {
    const argument = value < 0 ? -1 - value : value;
    if (Number.isInteger(value) && argument <= MOST_ARGUMENT) {
      this.#writeHead(value < 0 ? Major.negative : Major.unsigned, argument);
      return;
    }
    this.#float.setFloat64(0, value);
    this.#writeByte(FLOAT_64);
    this.#buffer.append(this.#floatBytes);
  }

  /** The head assumes ASCII, and is written again once the text turns out to be longer. */
  #writeText(text: string): void {
    const buffer = this.#buffer;
    const headAt = buffer.length;
    this.#writeHead(Major.text, text.length);
    const textAt = buffer.length;
    const size = appendUtf8(buffer, text);
    if (size === text.length) return;
    const bytes = buffer.roomFor(LONGEST_HEAD_BYTES);
    const movedTo = headAt + 1 + argumentBytes(size);
    if (movedTo > textAt) bytes.copyWithin(movedTo, textAt, textAt + size);
    buffer.keep(putHead(bytes, headAt, Major.text, size) + size);
  }

  #writeHead(major: number, argument: number): void {
    const buffer = this.#buffer;
    buffer.keep(putHead(buffer.roomFor(LONGEST_HEAD_BYTES), buffer.length, major, argument));
  }

  #writeByte(byte: number): void {
    const buffer = this.#buffer;
    buffer.roomFor(1)[buffer.length] = byte;
    buffer.keep(buffer.length + 1);
  }
}

function argumentBytes(argument: number): number {
  return argument < ONE_BYTE_ARGUMENT ? 0 : argument <= 0xff ? 1 : argument <= 0xffff ? 2 : 4;
}

/** Returns where the head ends. */
function putHead(bytes: Uint8Array, at: number, major: number, argument: number): number {
  const count = argumentBytes(argument);
  bytes[at] = (major << 5) | (count === 0 ? argument : ONE_BYTE_ARGUMENT + (count >> 1));
  for (let index = 1; index <= count; index++)
    bytes[at + index] = argument >>> (8 * (count - index));
  return at + 1 + count;
}
