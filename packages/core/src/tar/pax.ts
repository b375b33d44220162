import { concatBytes, fromUtf8, toUtf8 } from '../base/bytes.ts';
import { MIB } from '../base/limits.ts';

/** The most that one pax or GNU long-name header may hold, as in Go and libarchive. */
export const MAX_EXTENSION_BYTES = MIB;

export type PaxRecords = Map<string, Uint8Array>;

/** The records that stand for a field of the header. */
export const FIELD_KEYS: readonly string[] = [
  'path',
  'linkpath',
  'size',
  'uid',
  'gid',
  'uname',
  'gname',
  'mtime',
  'hdrcharset',
  'SCHILY.devmajor',
  'SCHILY.devminor',
];

const NEWLINE = 0x0a;
const SPACE = 0x20;
const EQUALS = 0x3d;

/** Reads records of the form `LENGTH KEY=VALUE\n`. Undefined if one is malformed. */
export function parsePax(bytes: Uint8Array): PaxRecords | undefined {
  const records: PaxRecords = new Map();
  for (let at = 0; at < bytes.length && bytes[at] !== 0;) {
    const space = bytes.indexOf(SPACE, at);
    const equals = bytes.indexOf(EQUALS, space);
    const length = space < 0 ? '' : fromUtf8(bytes.subarray(at, space));
    const end = at + Number(length);
    if (!/^\d+$/.test(length) || equals <= space + 1 || equals >= end) return undefined;
    if (bytes[end - 1] !== NEWLINE) return undefined;
    records.set(fromUtf8(bytes.subarray(space + 1, equals)), bytes.slice(equals + 1, end - 1));
    at = end;
  }
  return records;
}

export function formatPax(records: PaxRecords): Uint8Array {
  const parts: Uint8Array[] = [];
  for (const [key, value] of records) {
    const rest = toUtf8(` ${key}=\n`).length + value.length;
    // The length counts its own digits, and adding them may add one more.
    const length = rest + String(rest + String(rest).length).length;
    parts.push(toUtf8(`${length} ${key}=`), value, Uint8Array.of(NEWLINE));
  }
  return concatBytes(parts);
}

/** NaN unless the value is a decimal integer from 0 up to 2^53. */
export function parsePaxInteger(value: Uint8Array): number {
  const text = fromUtf8(value);
  return /^\d+$/.test(text) && Number.isSafeInteger(Number(text)) ? Number(text) : NaN;
}

/** Decimal seconds as milliseconds, or NaN. The point is moved in the text, which rounds nothing. */
export function parsePaxTime(value: Uint8Array): number {
  const text = fromUtf8(value);
  return /^-?\d{1,16}(?:\.\d*)?$/.test(text) ? Number(`${text}e3`) : NaN;
}

export function formatPaxTime(ms: number): string {
  const [whole = '', fraction = ''] = Math.abs(ms).toFixed(6).split('.');
  const digits = whole.padStart(4, '0');
  const seconds = `${digits.slice(0, -3)}.${digits.slice(-3)}${fraction}`.replace(/\.?0*$/, '');
  return ms < 0 ? `-${seconds}` : seconds;
}
