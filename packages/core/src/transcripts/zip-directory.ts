import { fromUtf8 } from '../base/bytes.ts';
import { KIB } from '../base/limits.ts';
import { u32, u64 } from '../codec/layout.ts';
import { readRange, type Device } from '../device/device.ts';
import {
  damagedZip,
  DIRECTORY_ENTRY,
  END,
  END_64,
  END_64_LOCATOR,
  EXTRA_FIELD,
  LOCAL_HEADER,
  readRecord,
  WRAP_BYTES,
} from './zip-records.ts';

export interface ZipEntry {
  path: string;
  encrypted: boolean;
  method: number;
  crc: number;
  size: number;
  compressedSize: number;
  headerAt: number;
}

const MAX_FIELD_BYTES = 0xffff;
const MAX_ENTRY_BYTES = DIRECTORY_ENTRY.size + 3 * MAX_FIELD_BYTES;
const WINDOW_BYTES = 512 * KIB;
const ZIP64_EXTRA_ID = 1;
/** A field with this value has its real one in the zip64 extra field. */
const IN_ZIP64 = 0xffffffff;

export function isZip(device: Device): boolean {
  const signature = u32.read(readRange(device, 0, u32.size), 0);
  return signature === LOCAL_HEADER.signature || signature === END.signature;
}

/** Lists a zip's members from its central directory, a batch at a time. */
export function* listZip(zip: Device, name: string): Generator<ZipEntry[], void> {
  const { start, end } = findDirectory(zip, name);
  for (let windowAt = start; windowAt < end;) {
    const bytes = readRange(zip, windowAt, Math.min(WINDOW_BYTES, end - windowAt));
    const stop = windowAt + bytes.length < end ? bytes.length - MAX_ENTRY_BYTES : bytes.length;
    const entries: ZipEntry[] = [];
    let at = 0;
    do {
      const record = readRecord(DIRECTORY_ENTRY, bytes, at);
      if (!record) throw damagedZip(name, `its directory is unreadable at byte ${windowAt + at}`);
      const { flags, method, crc, size, compressedSize, headerAt } = record;
      const pathAt = at + DIRECTORY_ENTRY.size;
      const extraAt = pathAt + record.pathLength;
      const path = fromUtf8(bytes.subarray(pathAt, extraAt));
      const entry = {
        path,
        encrypted: (flags & 1) === 1,
        method,
        crc,
        size,
        compressedSize,
        headerAt,
      };
      applyZip64(entry, bytes.subarray(extraAt, extraAt + record.extraLength));
      entries.push(entry);
      at = extraAt + record.extraLength + record.commentLength;
    } while (at < stop);
    windowAt += at;
    yield entries;
  }
}

function findDirectory(zip: Device, name: string): { start: number; end: number } {
  // The end record is followed by a comment of any content, so it has to be searched for.
  const tailAt = Math.max(0, zip.size - END_64_LOCATOR.size - END.size - MAX_FIELD_BYTES);
  const tail = readRange(zip, tailAt, zip.size - tailAt);
  for (let at = tail.length - END.size; at >= 0; at--) {
    const record = readRecord(END, tail, at);
    if (!record || at + END.size + record.commentLength > tail.length) continue;
    const locator = readRecord(END_64_LOCATOR, tail, at - END_64_LOCATOR.size);
    const end = Math.min(locator?.endAt ?? Infinity, tailAt + at);
    const directory = locator ? readRecord(END_64, readRange(zip, end, END_64.size), 0) : record;
    if (!directory) continue;
    const start = end - directory.directorySize;
    if (start >= 0 && (start - directory.directoryAt) % WRAP_BYTES === 0) return { start, end };
  }
  throw damagedZip(name, 'the directory at its end is missing, as when a download is cut short');
}

function applyZip64(entry: ZipEntry, extra: Uint8Array): void {
  for (let at = 0; at + EXTRA_FIELD.size <= extra.length;) {
    const { id, length } = EXTRA_FIELD.read(extra, at);
    let values = extra.subarray(at + EXTRA_FIELD.size, at + EXTRA_FIELD.size + length);
    at += EXTRA_FIELD.size + length;
    if (id !== ZIP64_EXTRA_ID) continue;
    for (const field of ['size', 'compressedSize', 'headerAt'] as const) {
      if (entry[field] !== IN_ZIP64 || values.length < u64.size) continue;
      entry[field] = u64.read(values, 0);
      values = values.subarray(u64.size);
    }
  }
}
