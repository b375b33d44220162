import { fromUtf8 } from '../base/bytes.ts';
import { messageOf, OffshootError } from '../base/errors.ts';
import { MAX_BIGINT_BYTES, MAX_VALUE_DEPTH } from '../base/limits.ts';
import { bigintTooLarge, nestedTooDeeply, setField } from '../base/plain-value.ts';
import { Major, ONE_BYTE_ARGUMENT, SET_TAG } from './cbor-items.ts';

const EIGHT_BYTE_ARGUMENT = 27;
const INDEFINITE = 31;
const BREAK = 0xff;
/** Big numbers, and the fractions that are made of them. */
const NUMBER_TAGS = [2, 3, 4, 5];
/** More than the heads of a tag and of its bytes take. */
const HEAD_BYTES = 16;
const SELF_DESCRIBED_TAG = 55799;

interface Cursor {
  readonly bytes: Uint8Array;
  readonly decodeScalar: (item: Uint8Array) => unknown;
  at: number;
}

/**
 * Reads the containers and strings of one CBOR value, and leaves other items to `decodeScalar`.
 * On its own, cbor-x trusts stated lengths, recurses without a bound, gives some tags private
 * meanings, renames a `__proto__` key and drops a string's leading U+FEFF.
 */
export function readCbor(bytes: Uint8Array, decodeScalar: Cursor['decodeScalar']): unknown {
  const cursor = { bytes, decodeScalar, at: 0 };
  const value = readItem(cursor, MAX_VALUE_DEPTH);
  if (cursor.at !== bytes.length) throw notCbor('more follows the value');
  return value;
}

function notCbor(why: string, cause?: unknown): OffshootError {
  return new OffshootError('EFORMAT', `The bytes are not plain CBOR: ${why}.`, { cause });
}

/** Dates, big numbers, text hints and typed arrays. */
function isScalarTag(tag: number): boolean {
  return tag <= 5 || (tag >= 32 && tag <= 37) || (tag >= 64 && tag <= 87);
}

function advance(cursor: Cursor, count: number): number {
  if (count > cursor.bytes.length - cursor.at) throw notCbor('they end too soon');
  cursor.at += count;
  return cursor.at - count;
}

function readArgument(cursor: Cursor, info: number): number {
  if (info < ONE_BYTE_ARGUMENT) return info;
  if (info > EIGHT_BYTE_ARGUMENT) throw notCbor(`byte ${cursor.at - 1} starts no supported item`);
  let argument = 0;
  for (let at = advance(cursor, 1 << (info - ONE_BYTE_ARGUMENT)); at < cursor.at; at++) {
    argument = argument * 256 + (cursor.bytes[at] as number);
  }
  return argument;
}

function readItem(cursor: Cursor, depth: number, isTagged = false): unknown {
  const { bytes } = cursor;
  const start = advance(cursor, 1);
  const major = (bytes[start] as number) >> 5;
  const info = (bytes[start] as number) & 31;
  if (major === Major.array || major === Major.map) {
    if (depth === 0) throw nestedTooDeeply();
    const count = info === INDEFINITE ? Infinity : readArgument(cursor, info);
    const items = readItems(cursor, major === Major.map ? count * 2 : count, depth - 1);
    return major === Major.map ? pairUp(items) : items;
  }
  const argument = readArgument(cursor, info);
  if (major === Major.text) return fromUtf8(bytes.subarray(advance(cursor, argument), cursor.at));
  if (major === Major.bytes) {
    return new Uint8Array(bytes.subarray(advance(cursor, argument), cursor.at));
  }
  if (major === Major.unsigned && info < EIGHT_BYTE_ARGUMENT) return argument;
  if (major === Major.negative && info < EIGHT_BYTE_ARGUMENT) return -1 - argument;
  if (major === Major.tag) {
    if (argument === SELF_DESCRIBED_TAG && start === 0) return readItem(cursor, depth);
    if (isTagged || !(argument === SET_TAG || isScalarTag(argument))) {
      throw notCbor(`tag ${argument} is not supported`);
    }
    const content = readItem(cursor, depth, true);
    if (argument === SET_TAG && Array.isArray(content)) return new Set(content);
    if (NUMBER_TAGS.includes(argument) && cursor.at - start > MAX_BIGINT_BYTES + HEAD_BYTES)
      throw bigintTooLarge();
  }
  try {
    return cursor.decodeScalar(bytes.subarray(start, cursor.at));
  } catch (cause) {
    throw notCbor(messageOf(cause), cause);
  }
}

function readItems(cursor: Cursor, count: number, depth: number): unknown[] {
  const items: unknown[] = [];
  while (count === Infinity ? cursor.bytes[cursor.at] !== BREAK : items.length < count) {
    items.push(readItem(cursor, depth));
  }
  if (count === Infinity) cursor.at++;
  return items;
}

/** An object if every key is a string, and otherwise a map. */
function pairUp(items: unknown[]): object {
  if (items.length % 2 !== 0) throw notCbor('a map has a key with no value');
  if (items.some((item, index) => index % 2 === 0 && typeof item !== 'string')) {
    const map = new Map<unknown, unknown>();
    for (let at = 0; at < items.length; at += 2) map.set(items[at], items[at + 1]);
    return map;
  }
  const object: Record<string, unknown> = {};
  for (let at = 0; at < items.length; at += 2) setField(object, items[at] as string, items[at + 1]);
  return object;
}
