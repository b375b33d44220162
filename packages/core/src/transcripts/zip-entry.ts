import { Inflate } from 'fflate/browser';
import { NO_BYTES } from '../base/bytes.ts';
import { messageOf, OffshootError } from '../base/errors.ts';
import { KIB, MIB } from '../base/limits.ts';
import { crc32 } from '../codec/crc32.ts';
import { readRange, type Device } from '../device/device.ts';
import type { ZipEntry } from './zip-directory.ts';
import { damagedZip, LOCAL_HEADER, readRecord, WRAP_BYTES } from './zip-records.ts';

const STORED = 0;
const DEFLATED = 8;
/** Deflate expands a thousandfold at most, so this bounds what one step can produce. */
const INFLATE_STEP_BYTES = 8 * KIB;

/** Streams a member's content, and checks its size and CRC-32 at the end. */
export function* readZipEntry(zip: Device, entry: ZipEntry, name: string): Generator<Uint8Array> {
  const { path, method } = entry;
  if (entry.encrypted || (method !== STORED && method !== DEFLATED)) {
    const how = entry.encrypted ? 'encrypted' : `compressed with method ${method}, not deflate`;
    throw new OffshootError('EFORMAT', `${name}: ${path} is ${how}. Unpack it, and import that.`);
  }
  const stored = readStored(zip, entry, name);
  let size = 0;
  let crc = 0;
  for (const piece of method === STORED ? stored : inflate(stored, path, name)) {
    size += piece.length;
    if (size > entry.size) break;
    crc = crc32(piece, 0, piece.length, crc);
    yield piece;
  }
  if (size !== entry.size) throw damagedZip(name, `${path} is not of its stated size`);
  if (crc !== entry.crc) throw damagedZip(name, `${path} does not match its CRC-32 checksum`);
}

function* readStored(zip: Device, entry: ZipEntry, name: string): Generator<Uint8Array> {
  for (let headerAt = entry.headerAt; headerAt < zip.size; headerAt += WRAP_BYTES) {
    const header = readRecord(LOCAL_HEADER, readRange(zip, headerAt, LOCAL_HEADER.size), 0);
    if (!header) continue;
    const start = headerAt + LOCAL_HEADER.size + header.pathLength + header.extraLength;
    const end = start + entry.compressedSize;
    if (end > zip.size) throw damagedZip(name, `${entry.path} runs past the end of the file`);
    for (let at = start; at < end; at += MIB) yield readRange(zip, at, Math.min(MIB, end - at));
    return;
  }
  throw damagedZip(name, `${entry.path} has no header at byte ${entry.headerAt}`);
}

function* inflate(stored: Iterable<Uint8Array>, path: string, name: string): Generator<Uint8Array> {
  const inflated: Uint8Array[] = [];
  const inflater = new Inflate((piece) => inflated.push(piece));
  const push = (bytes: Uint8Array, last: boolean): Uint8Array[] => {
    try {
      inflater.push(bytes, last);
    } catch (cause) {
      throw damagedZip(name, `${path} cannot be unpacked (${messageOf(cause)})`, cause);
    }
    return inflated.splice(0);
  };
  for (const bytes of stored) {
    for (let at = 0; at < bytes.length; at += INFLATE_STEP_BYTES) {
      yield* push(bytes.subarray(at, at + INFLATE_STEP_BYTES), false);
    }
  }
  yield* push(NO_BYTES, true);
}
