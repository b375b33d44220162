import { Gunzip } from 'fflate/browser';
import { equalBytes } from '../base/bytes.ts';
import { messageOf, OffshootError } from '../base/errors.ts';
import { KIB, maxUnpackedBytes, MIB } from '../base/limits.ts';
import type { Steps } from '../base/steps.ts';
import { crc32 } from '../codec/crc32.ts';
import { u32 } from '../codec/layout.ts';
import { readRange, type Device } from '../device/device.ts';
import type { ByteSource } from './file-system.ts';

export interface GunzipOptions {
  /** Names the file in errors. */
  name?: string;
  /** The most that it may unpack to. Defaults to 100 times its length, and at least 256 MiB. */
  maxBytes?: number;
}

const MAGIC = /* @__PURE__ */ Uint8Array.of(0x1f, 0x8b, 8);
const TRAILER_BYTES = 8;
/** Deflate gives at most about 1,000 bytes for one, which bounds a step's memory. */
const PIECE_BYTES = 16 * KIB;
/** The most input that may give no output. The decoder would gather an endless header in memory. */
const MAX_IDLE_BYTES = MIB;
/** `tar` may fill its last block with zeros after the gzip's end. */
const MAX_PADDING_BYTES = 64 * KIB;

export function isGzip(source: ByteSource): boolean {
  return equalBytes(readRange(source, 0, MAGIC.length), MAGIC);
}

/** Unpacks every member of a gzip into an empty device, and checks each one's CRC and length. */
export function* gunzip(
  source: ByteSource,
  into: Device,
  options: GunzipOptions = {},
): Steps<void> {
  const { name = 'The gzip', maxBytes = maxUnpackedBytes(source.size) } = options;
  const damaged = (finding: string): OffshootError =>
    new OffshootError('ECORRUPT', `${name} cannot be unpacked: ${finding}.`);
  const member = { crc: 0, size: 0 };
  let [written, idle] = [0, 0];

  const hasTrailerAt = (at: number): boolean => {
    const bytes = readRange(source, Math.max(0, at), TRAILER_BYTES);
    if (bytes.length < TRAILER_BYTES) return false;
    return u32.read(bytes, 0) === member.crc && u32.read(bytes, u32.size) === member.size >>> 0;
  };
  const decoder = new Gunzip((bytes) => {
    if (written + bytes.length > maxBytes) {
      const message = `${name} unpacks to more than ${maxBytes} bytes. If it is meant to, unpack it with gunzip first.`;
      throw new OffshootError('ELIMIT', message);
    }
    into.write(bytes, written);
    written += bytes.length;
    member.size += bytes.length;
    member.crc = crc32(bytes, 0, bytes.length, member.crc);
    if (bytes.length > 0) idle = 0;
  });
  decoder.onmember = (at) => {
    if (!hasTrailerAt(at - TRAILER_BYTES)) throw damaged(`the checksum before byte ${at} is wrong`);
    member.crc = member.size = 0;
  };

  let fault: string | undefined;
  for (let at = 0; at < source.size && fault === undefined; at += PIECE_BYTES) {
    if ((idle += PIECE_BYTES) > MAX_IDLE_BYTES) throw damaged(`there is no data near byte ${at}`);
    try {
      decoder.push(readRange(source, at, PIECE_BYTES), at + PIECE_BYTES >= source.size);
    } catch (error) {
      if (error instanceof OffshootError) throw error;
      fault = `it is damaged or cut short after byte ${at} (${messageOf(error)})`;
    }
    yield { phase: 'Unpacking', done: Math.min(at + PIECE_BYTES, source.size), total: source.size };
  }
  if (fault === undefined && hasTrailerAt(source.size - TRAILER_BYTES)) return;
  // The decoder stumbles over padding, but the trailer before it proves the content whole.
  const tailAt = Math.max(0, source.size - MAX_PADDING_BYTES);
  const end = tailAt + readRange(source, tailAt, MAX_PADDING_BYTES).findLastIndex(Boolean) + 1;
  for (let at = end - TRAILER_BYTES; at < end; at++) if (hasTrailerAt(at)) return;
  throw damaged(fault ?? 'it is cut short, or its checksum is wrong');
}
