// A message of the async API as bytes: JSON, and then the bytes and long strings that it points at.
// Unlike CBOR, this keeps half of a surrogate pair, which a streamed token may end with.
import { fromUtf8, toUtf8 } from '../../base/bytes.ts';
import { messageOf, OffshootError } from '../../base/errors.ts';
import { KIB, MAX_BIGINT_BYTES, MAX_VALUE_DEPTH } from '../../base/limits.ts';
import { bigintTooLarge, nestedTooDeeply, setField } from '../../base/plain-value.ts';
import { partsOf, sizedText } from './shapes.ts';

/** From here on a string is quicker to copy than to escape. */
const LONG_TEXT_LENGTH = KIB;
/** The message's own levels, around the deepest value. */
const MOST_DEPTH = MAX_VALUE_DEPTH + 8;
const ARRAYS = {
  Uint8Array,
  Int8Array,
  Uint8ClampedArray,
  Uint16Array,
  Int16Array,
  Uint32Array,
  Int32Array,
  Float32Array,
  Float64Array,
  BigUint64Array,
  BigInt64Array,
};

const json = /* @__PURE__ */ sizedText();

/** The part after the JSON. `size` counts what has been put in, or taken out. */
interface Tail<Bytes> {
  bytes: Bytes;
  size: number;
}

/** The parts share memory with the message's bytes. */
export function encodeEnvelope(message: unknown): Uint8Array[] {
  const tail: Tail<Uint8Array[]> = { bytes: [], size: 0 };
  const text = JSON.stringify(toJson(message, tail, MOST_DEPTH));
  return partsOf(json, text).concat(tail.bytes);
}

/** The result shares no memory with `body`. */
export function decodeEnvelope(body: Uint8Array): unknown {
  try {
    const cursor = { bytes: body, at: 0 };
    const parsed: unknown = JSON.parse(json.read(cursor, 'json'));
    return fromJson(parsed, { bytes: body.subarray(cursor.at), size: 0 }, MOST_DEPTH);
  } catch (cause) {
    if (cause instanceof OffshootError) throw cause;
    throw new OffshootError('EINVAL', `The message cannot be read: ${messageOf(cause)}`, { cause });
  }
}

function attach(kind: string, bytes: Uint8Array, tail: Tail<Uint8Array[]>): object {
  tail.bytes.push(bytes);
  tail.size += bytes.length;
  return { $: kind, at: tail.size - bytes.length, size: bytes.length };
}

function toJson(value: unknown, tail: Tail<Uint8Array[]>, depth: number): unknown {
  if (value === undefined) return { $: 'undefined' };
  if (typeof value === 'bigint') return { $: 'bigint', value: String(value) };
  if (typeof value === 'number') {
    if (Object.is(value, -0)) return { $: 'number', value: '-0' };
    return Number.isFinite(value) ? value : { $: 'number', value: String(value) };
  }
  if (typeof value === 'string') {
    const isLong = value.length >= LONG_TEXT_LENGTH && value.isWellFormed();
    return isLong ? attach('string', toUtf8(value), tail) : value;
  }
  if (typeof value === 'boolean' || value === null) return value;
  if (depth === 0) throw nestedTooDeeply();
  const inner = (item: unknown): unknown => toJson(item, tail, depth - 1);
  if (Array.isArray(value)) return Array.from(value, inner);
  const kind = Object.prototype.toString.call(value).slice('[object '.length, -1);
  if (ArrayBuffer.isView(value) && Object.hasOwn(ARRAYS, kind)) {
    return attach(kind, new Uint8Array(value.buffer, value.byteOffset, value.byteLength), tail);
  }
  if (kind === 'Date') return { $: kind, value: inner((value as Date).getTime()) };
  if (kind === 'Set') return { $: kind, value: Array.from(value as Set<unknown>, inner) };
  if (kind === 'Map') {
    return {
      $: kind,
      value: Array.from(value as Map<unknown, unknown>, (pair) => pair.map(inner)),
    };
  }
  if (kind !== 'Object') throw new OffshootError('EINVAL', `A ${kind} cannot be sent to a server.`);
  const fields = mapFields(value, inner);
  return Object.hasOwn(fields, '$') ? { $: kind, value: fields } : fields;
}

function fromJson(parsed: unknown, tail: Tail<Uint8Array>, depth: number): unknown {
  if (typeof parsed !== 'object' || parsed === null) return parsed;
  if (depth < 0) throw nestedTooDeeply();
  const inner = (item: unknown): unknown => fromJson(item, tail, depth - 1);
  if (Array.isArray(parsed)) return parsed.map(inner);
  if (!Object.hasOwn(parsed, '$')) return mapFields(parsed, inner);
  const {
    $: kind,
    value,
    at,
    size,
  } = parsed as { $: string; value: never; at: number; size: number };
  switch (kind) {
    case 'undefined':
      return undefined;
    case 'bigint':
      // A byte takes fewer than three digits.
      if (String(value).length > 3 * MAX_BIGINT_BYTES) throw bigintTooLarge();
      return BigInt(value);
    case 'number':
      return Number(value);
    case 'string':
      return fromUtf8(detach(tail, at, size));
    case 'Date':
      return new Date(inner(value) as number);
    case 'Set':
      return new Set((value as unknown[]).map(inner));
    case 'Map':
      return new Map((value as unknown[][]).map(([key, item]) => [inner(key), inner(item)]));
    case 'Object':
      return mapFields(value, inner);
  }
  if (!Object.hasOwn(ARRAYS, kind)) throw new Error('a `$` names no known kind of value.');
  return new ARRAYS[kind as 'Uint8Array'](new Uint8Array(detach(tail, at, size)).buffer);
}

/** All the ranges together may be no more than the tail, or a small message could fill the memory. */
function detach(tail: Tail<Uint8Array>, at: number, size: number): Uint8Array {
  const isRange = Number.isInteger(at) && Number.isInteger(size) && at >= 0 && size >= 0;
  if (isRange && Math.max(at + size, (tail.size += size)) <= tail.bytes.length) {
    return tail.bytes.subarray(at, at + size);
  }
  throw new Error('it points at bytes that it does not have.');
}

function mapFields(source: object, convert: (value: unknown) => unknown): object {
  const fields: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(source)) setField(fields, key, convert(value));
  return fields;
}
