import { count } from '../ui/format.ts';
import { isRecord } from './field.ts';

/** Indented JSON for reading. What JSON cannot hold is described. */
export function jsonText(value: unknown): string {
  if (value === undefined) return 'undefined';
  try {
    return JSON.stringify(value, (_key, inner: unknown) => describe(inner), 2);
  } catch {
    return '(This value is circular or too large to show.)';
  }
}

function describe(value: unknown): unknown {
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'number' && !Number.isFinite(value)) return String(value);
  if (ArrayBuffer.isView(value)) return `<${count(value.byteLength, 'byte')}>`;
  if (value instanceof Set) return [...value];
  if (!(value instanceof Map)) return value;
  const hasPlainKeys = [...value.keys()].every((key) => typeof key !== 'object');
  return hasPlainKeys ? Object.fromEntries(value) : [...value];
}

/** Whether writing the value as JSON and reading it back gives the same value. */
export function survivesJson(value: unknown): boolean {
  if (Array.isArray(value)) return value.every(survivesJson);
  if (isRecord(value)) return Object.values(value).every(survivesJson);
  return value === null || ['string', 'boolean'].includes(typeof value) || Number.isFinite(value);
}
