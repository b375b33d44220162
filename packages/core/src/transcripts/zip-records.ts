import { OffshootError } from '../base/errors.ts';
import { fixedBytes, struct, u16, u32, u64, type Layout } from '../codec/layout.ts';

/** A record of PKWARE's APPNOTE, which starts with a signature. */
interface ZipRecord<T> extends Layout<T> {
  signature: number;
}

/** Some writers pass 4 GiB without zip64, and their offsets then wrap around at this. */
export const WRAP_BYTES = 2 ** 32;

export const LOCAL_HEADER = /* @__PURE__ */ signed(0x04034b50, {
  signature: u32,
  repeatedInDirectory: /* @__PURE__ */ fixedBytes(22),
  pathLength: u16,
  extraLength: u16,
});

export const DIRECTORY_ENTRY = /* @__PURE__ */ signed(0x02014b50, {
  signature: u32,
  versions: u32,
  flags: u16,
  method: u16,
  modified: u32,
  crc: u32,
  compressedSize: u32,
  size: u32,
  pathLength: u16,
  extraLength: u16,
  commentLength: u16,
  diskAndAttributes: u64,
  headerAt: u32,
});

export const EXTRA_FIELD = /* @__PURE__ */ struct({ id: u16, length: u16 });

export const END = /* @__PURE__ */ signed(0x06054b50, {
  signature: u32,
  disksAndCounts: u64,
  directorySize: u32,
  directoryAt: u32,
  commentLength: u16,
});

export const END_64_LOCATOR = /* @__PURE__ */ signed(0x07064b50, {
  signature: u32,
  disk: u32,
  endAt: u64,
  disks: u32,
});

export const END_64 = /* @__PURE__ */ signed(0x06064b50, {
  signature: u32,
  versionsDisksAndCounts: /* @__PURE__ */ fixedBytes(36),
  directorySize: u64,
  directoryAt: u64,
});

function signed<T extends object>(
  signature: number,
  fields: Parameters<typeof struct<T>>[0],
): ZipRecord<T> {
  return { ...struct<T>(fields), signature };
}

/** The record at `at`, or undefined if it does not fit there or has another signature. */
export function readRecord<T>(record: ZipRecord<T>, bytes: Uint8Array, at: number): T | undefined {
  const fits = at >= 0 && at + record.size <= bytes.length;
  return fits && u32.read(bytes, at) === record.signature ? record.read(bytes, at) : undefined;
}

export function damagedZip(name: string, finding: string, cause?: unknown): OffshootError {
  const message = `${name} is a damaged zip: ${finding}. Download it again.`;
  return new OffshootError('EFORMAT', message, { cause });
}
