import { toUtf8 } from '../base/bytes.ts';
import type { TarEntryType } from './entry.ts';

export const BLOCK_BYTES = 512;
/** Two blocks of zeros end a tar. */
export const END_MARKER_BYTES = 2 * BLOCK_BYTES;

export type Field = readonly [at: number, length: number];

/** The ustar header of POSIX.1-1988. */
export const FIELDS = {
  name: [0, 100],
  mode: [100, 8],
  uid: [108, 8],
  gid: [116, 8],
  size: [124, 12],
  mtime: [136, 12],
  checksum: [148, 8],
  typeFlag: [156, 1],
  linkName: [157, 100],
  magic: [257, 6],
  version: [263, 2],
  userName: [265, 32],
  groupName: [297, 32],
  deviceMajor: [329, 8],
  deviceMinor: [337, 8],
  prefix: [345, 155],
} as const satisfies Record<string, Field>;

/** GNU's magic has a space where this one ends, and keeps other things in the prefix field. */
export const USTAR_MAGIC = /* @__PURE__ */ toUtf8('ustar');

export const TYPE_FLAGS: Readonly<Record<TarEntryType, string>> = {
  file: '0',
  hardlink: '1',
  symlink: '2',
  'character-device': '3',
  'block-device': '4',
  directory: '5',
  fifo: '6',
};

export const SLASH = 0x2f;
const SPACE = 0x20;
const ZERO_DIGIT = 0x30;

export function paddedSize(size: number): number {
  return Math.ceil(size / BLOCK_BYTES) * BLOCK_BYTES;
}

export function isZeroBlock(block: Uint8Array): boolean {
  return block.every((byte) => byte === 0);
}

/** A copy of the field's bytes up to the first NUL. */
export function readText(bytes: Uint8Array, [at, length]: Field): Uint8Array {
  let end = at;
  while (end < at + length && bytes[end] !== 0) end++;
  return bytes.slice(at, end);
}

/** Reads octal or GNU's base 256. NaN if the field is neither, or is past 2^53. */
export function readNumber(block: Uint8Array, [start, length]: Field): number {
  const end = start + length;
  const first = block[start] as number;
  let value = 0;
  if (first & 0x80) {
    // Two's complement after the marker bit, so the next bit is the sign.
    value = (first & 0x3f) - (first & 0x40);
    for (let at = start + 1; at < end; at++) value = value * 256 + (block[at] as number);
    return Number.isSafeInteger(value) ? value : NaN;
  }
  let at = start;
  while (at < end && block[at] === SPACE) at++;
  for (; at < end && block[at] !== 0 && block[at] !== SPACE; at++) {
    const digit = (block[at] as number) - ZERO_DIGIT;
    if (digit < 0 || digit > 7) return NaN;
    value = value * 8 + digit;
  }
  return value;
}

export function fitsOctal(value: number, [, length]: Field): boolean {
  return Number.isInteger(value) && value >= 0 && value < 8 ** (length - 1);
}

export function writeOctal(block: Uint8Array, [at, length]: Field, value: number): void {
  const digits = value.toString(8).padStart(length - 1, '0');
  for (let index = 0; index < digits.length; index++) block[at + index] = digits.charCodeAt(index);
}

export function writeChecksum(block: Uint8Array): void {
  const [at, length] = FIELDS.checksum;
  // Six digits, a NUL and a space, as every tar writes it.
  writeOctal(block, [at, length - 1], sumOf(block));
  block[at + length - 1] = SPACE;
}

export function hasValidChecksum(block: Uint8Array): boolean {
  if (block.length < BLOCK_BYTES) return false;
  const stated = readNumber(block, FIELDS.checksum);
  // Some old tars summed the bytes as signed.
  return (
    stated === sumOf(block) ||
    stated === sumOf(new Int8Array(block.buffer, block.byteOffset, BLOCK_BYTES))
  );
}

/** The sum of the block, with the checksum field counted as spaces. */
function sumOf(block: Uint8Array | Int8Array): number {
  const [start, length] = FIELDS.checksum;
  let sum = length * SPACE;
  for (let at = 0; at < start; at++) sum += block[at] as number;
  for (let at = start + length; at < BLOCK_BYTES; at++) sum += block[at] as number;
  return sum;
}
