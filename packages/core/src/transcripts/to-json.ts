import { fromUtf8, toUtf8 } from '../base/bytes.ts';

const BASE64_DIGITS = /* @__PURE__ */ toUtf8(
  'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/',
);
const PADDING = 0x3d;

/**
 * Any stored value as JSON text, including those that `JSON.stringify` throws on or empties.
 * docs/conversations.md lists the forms.
 */
export function toJson(value: unknown, ancestors: object[] = []): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'number') return Object.is(value, -0) ? '-0' : JSON.stringify(value);
  if (typeof value === 'bigint' || typeof value === 'boolean') return String(value);
  if (typeof value !== 'object' || value === null || ancestors.includes(value)) return 'null';
  ancestors.push(value);
  const text = objectToJson(value, ancestors);
  ancestors.pop();
  return text;
}

function objectToJson(value: object, ancestors: object[]): string {
  const list = (elements: Iterable<unknown>): string =>
    `[${Array.from(elements, (element) => toJson(element, ancestors)).join(',')}]`;
  const members = (entries: [unknown, unknown][]): string =>
    `{${entries
      .filter(([, member]) => member !== undefined)
      .map(([key, member]) => `${JSON.stringify(String(key))}:${toJson(member, ancestors)}`)
      .join(',')}}`;

  if (Array.isArray(value) || value instanceof Set) return list(value);
  if (value instanceof Uint8Array || value instanceof DataView) {
    return bytesToJson(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
  }
  if (value instanceof ArrayBuffer) return bytesToJson(new Uint8Array(value));
  if (ArrayBuffer.isView(value)) return list(value as Int8Array);
  if (value instanceof Date) return JSON.stringify(value);
  if (value instanceof RegExp || value instanceof Error) return JSON.stringify(String(value));
  if (value instanceof Map) {
    return fitsAnObject([...value.keys()]) ? members([...value]) : `{"$map":${list(value)}}`;
  }
  return members(Object.entries(value));
}

/** Whether the keys stay apart, and mean the same, once they are strings. */
function fitsAnObject(keys: unknown[]): boolean {
  return (
    keys.every((key) => typeof key === 'string') || keys.every((key) => Number.isSafeInteger(key))
  );
}

function bytesToJson(bytes: Uint8Array): string {
  const digits = new Uint8Array(Math.ceil(bytes.length / 3) * 4);
  for (let from = 0, to = 0; from < bytes.length; from += 3) {
    const group =
      ((bytes[from] ?? 0) << 16) | ((bytes[from + 1] ?? 0) << 8) | (bytes[from + 2] ?? 0);
    for (let shift = 18; shift >= 0; shift -= 6) {
      digits[to++] = BASE64_DIGITS[(group >> shift) & 63] as number;
    }
  }
  digits.fill(PADDING, Math.ceil((bytes.length * 4) / 3));
  return `{"$bytes":"${fromUtf8(digits)}"}`;
}
