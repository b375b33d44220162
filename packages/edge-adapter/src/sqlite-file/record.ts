import { concatBytes, NO_BYTES, viewOf } from '@offshoot/core/base/bytes.ts';
import type { Value } from './layout.ts';

const Serial = { null: 0, float: 7, zero: 8, one: 9, blob: 12, text: 13 } as const;
/** By serial type. */
const INTEGER_BYTES = [0, 1, 2, 3, 4, 6, 8];

export interface Cursor {
  readonly bytes: Uint8Array;
  at: number;
}

export function take(cursor: Cursor, count: number): Uint8Array {
  if (!(count >= 0 && cursor.at + count <= cursor.bytes.length))
    throw new RangeError('a record ends too soon');
  return cursor.bytes.subarray(cursor.at, (cursor.at += count));
}

export function readVarint(cursor: Cursor): bigint {
  let value = 0n;
  for (let count = 0; count < 8; count++) {
    const byte = take(cursor, 1)[0] as number;
    value = (value << 7n) | BigInt(byte & 0x7f);
    if (byte < 0x80) return value;
  }
  return BigInt.asIntN(64, (value << 8n) | BigInt(take(cursor, 1)[0] as number));
}

export function varint(signed: bigint | number): Uint8Array {
  let value = BigInt.asUintN(64, BigInt(signed));
  const isLong = value >> 56n > 0n;
  const bytes = [Number(value & (isLong ? 0xffn : 0x7fn))];
  for (value >>= isLong ? 8n : 7n; isLong ? bytes.length < 9 : value > 0n; value >>= 7n) {
    bytes.unshift(Number(value & 0x7fn) | 0x80);
  }
  return Uint8Array.from(bytes);
}

function readValue(cursor: Cursor, serial: number): Value {
  if (serial === Serial.null) return null;
  if (serial === Serial.float) return viewOf(take(cursor, 8)).getFloat64(0);
  if (serial === Serial.zero || serial === Serial.one) return BigInt(serial - Serial.zero);
  if (serial >= Serial.blob) {
    const bytes = take(cursor, Math.floor((serial - Serial.blob) / 2));
    return serial % 2 === 0 ? bytes : { text: bytes };
  }
  const bytes = take(cursor, INTEGER_BYTES[serial] ?? -1);
  return BigInt.asIntN(
    bytes.length * 8,
    bytes.reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n),
  );
}

export function decodeRecord(bytes: Uint8Array): Value[] {
  const header = { bytes, at: 0 };
  const headerEnd = Number(readVarint(header));
  const body = { bytes, at: headerEnd };
  const values: Value[] = [];
  while (header.at < headerEnd) values.push(readValue(body, Number(readVarint(header))));
  return values;
}

function encodeValue(value: Value): [serial: number, bytes: Uint8Array] {
  if (value === null) return [Serial.null, NO_BYTES];
  if (value instanceof Uint8Array) return [Serial.blob + value.length * 2, value];
  if (typeof value === 'object') return [Serial.text + value.text.length * 2, value.text];
  const bytes = new Uint8Array(8);
  if (typeof value === 'number') {
    viewOf(bytes).setFloat64(0, value);
    return [Serial.float, bytes];
  }
  viewOf(bytes).setBigInt64(0, value);
  const serial = INTEGER_BYTES.findIndex(
    (size) => size > 0 && BigInt.asIntN(size * 8, value) === value,
  );
  return [serial, bytes.subarray(8 - (INTEGER_BYTES[serial] as number))];
}

export function encodeRecord(values: readonly Value[]): Uint8Array {
  const encoded = values.map(encodeValue);
  const serials = concatBytes(encoded.map(([serial]) => varint(serial)));
  // The header's size counts its own bytes.
  const headerSize = serials.length + varint(serials.length + varint(serials.length).length).length;
  return concatBytes([varint(headerSize), serials, ...encoded.map(([, bytes]) => bytes)]);
}
