import { OffshootError } from './errors.ts';
import { MAX_BIGINT_BYTES, MAX_PAYLOAD_BYTES, MAX_VALUE_DEPTH } from './limits.ts';

export interface CopyOptions {
  /** Keeps each byte array rather than copying it. */
  shareBytes?: boolean;
  sortKeys?: boolean;
  /** Rewrites the keys of objects. */
  mapKey?: (key: string) => string;
  /** Lifts the size limit, and allows for the envelope, where values were checked before. */
  trusted?: boolean;
}

interface Walk extends CopyOptions {
  /** A lower bound on the encoded size is enough to stop a huge value before it is encoded. */
  bytesLeft: number;
}

const ENVELOPE_DEPTH = 8;

/**
 * Copies a value into the plain data that CBOR and structured cloning both keep: primitives, arrays,
 * plain objects, typed arrays, dates, sets, and maps with keys other than strings.
 */
export function copyValue(value: unknown, options: CopyOptions = {}): unknown {
  const { shareBytes, sortKeys, mapKey, trusted } = options;
  const bytesLeft = trusted ? Infinity : MAX_PAYLOAD_BYTES;
  const depth = MAX_VALUE_DEPTH + (trusted ? ENVELOPE_DEPTH : 0);
  return copy(value, depth, { shareBytes, sortKeys, mapKey, bytesLeft });
}

export function payloadTooLarge(): OffshootError {
  return new OffshootError('ELIMIT', 'A payload may be 64 MiB at most: store it in parts.');
}

export function nestedTooDeeply(): OffshootError {
  return new OffshootError(
    'ELIMIT',
    `A value may nest ${MAX_VALUE_DEPTH} levels at most, and may not contain itself.`,
  );
}

export function bigintTooLarge(): OffshootError {
  return new OffshootError('ELIMIT', `A bigint may have ${MAX_BIGINT_BYTES} bytes at most.`);
}

/** Unlike `instanceof`, this holds for an array from another frame or a test runner's sandbox. */
export function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && kindOf(value) === 'Uint8Array';
}

/** Sets a key as data, even `__proto__`, where assigning would set the prototype instead. */
export function setField(object: Record<string, unknown>, key: string, value: unknown): void {
  if (key !== '__proto__') object[key] = value;
  else
    Object.defineProperty(object, key, {
      value,
      enumerable: true,
      writable: true,
      configurable: true,
    });
}

function kindOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}

function spend(walk: Walk, bytes: number): void {
  walk.bytesLeft -= bytes;
  if (walk.bytesLeft < 0) throw payloadTooLarge();
}

function copy(value: unknown, depth: number, walk: Walk): unknown {
  if (typeof value === 'string') spend(walk, value.length);
  if (typeof value === 'function' || typeof value === 'symbol') throw unstorable(typeof value);
  if (typeof value === 'bigint' && BigInt.asIntN(8 * MAX_BIGINT_BYTES + 1, value) !== value)
    throw bigintTooLarge();
  if (typeof value !== 'object' || value === null) return value;
  if (ArrayBuffer.isView(value)) return copyView(value, walk);
  if (depth === 0 && kindOf(value) !== 'Date') throw nestedTooDeeply();
  if (Array.isArray(value)) return copyItems(value, depth - 1, walk);
  const isPlain =
    typeof (value as { toJSON?: unknown }).toJSON !== 'function' &&
    Object.getPrototypeOf(value) === Object.prototype;
  return isPlain ? copyFields(value, depth - 1, walk) : copyInstance(value, depth, walk);
}

function copyItems(items: unknown[], depth: number, walk: Walk): unknown[] {
  spend(walk, items.length);
  const copied: unknown[] = [];
  for (const item of items) copied.push(copy(item, depth, walk));
  return copied;
}

function copyFields(source: object, depth: number, walk: Walk): object {
  const keys = Object.keys(source);
  if (walk.sortKeys) keys.sort();
  spend(walk, keys.length);
  const copied: Record<string, unknown> = {};
  for (const key of keys) {
    const value = copy((source as Record<string, unknown>)[key], depth, walk);
    setField(copied, walk.mapKey ? walk.mapKey(key) : key, value);
  }
  return copied;
}

function copyView(view: ArrayBufferView, walk: Walk): ArrayBufferView {
  spend(walk, view.byteLength);
  if (walk.shareBytes && view.constructor === Uint8Array) return view;
  const bytes = new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
  // A Node buffer's own `slice` would share its memory.
  if (isBytes(view) || kindOf(view) === 'DataView') return walk.shareBytes ? bytes : bytes.slice();
  return (view as Float64Array).slice();
}

function copyInstance(value: object, depth: number, walk: Walk): unknown {
  const kind = kindOf(value);
  if (kind === 'Date') return new Date((value as Date).getTime());
  if (kind === 'ArrayBuffer') return copyView(new Uint8Array(value as ArrayBuffer), walk);
  if (kind === 'Set') return new Set(copyItems([...(value as Set<unknown>)], depth - 1, walk));
  if (kind === 'Map') return copyMap(value as Map<unknown, unknown>, depth - 1, walk);
  if ('toJSON' in value && typeof value.toJSON === 'function') {
    return copy((value as { toJSON(): unknown }).toJSON(), depth - 1, walk);
  }
  if (kind === 'Object') return copyFields(value, depth - 1, walk);
  if (kind !== 'Error') throw unstorable(kind);
  const { name, message } = value as Error;
  return copyFields(Object.assign({ name, message }, value), depth - 1, walk);
}

function copyMap(map: Map<unknown, unknown>, depth: number, walk: Walk): object {
  const entries = [...map];
  if (entries.every(([key]) => typeof key === 'string')) {
    return copyFields(Object.fromEntries(entries as [string, unknown][]), depth, walk);
  }
  spend(walk, entries.length);
  return new Map(entries.map(([key, item]) => [copy(key, depth, walk), copy(item, depth, walk)]));
}

function unstorable(kind: string): OffshootError {
  return new OffshootError(
    'EINVAL',
    `A ${kind} cannot be stored: turn it into plain data or a Uint8Array first.`,
  );
}
