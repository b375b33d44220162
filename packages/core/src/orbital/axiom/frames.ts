import type { Codecs } from '../../codec/codecs.ts';
import { checksummed, u32, u64, type RecordOf } from '../../codec/layout.ts';
import { objectRecord } from '../content/object-index.ts';

/** `OCMT` */
export const FRAME_MAGIC = 0x544d434f;

/** A frame is one commit: this header, the records of its new objects, and its log entries. */
export const frameHeader = checksummed({
  magic: u32,
  /** Random, and new whenever the log starts anew, so that no older frame passes for one of it. */
  logId: u32,
  /** Where the frame is. A file in the image may itself be an image, with frames of its own. */
  offset: u64,
  number: u64,
  /** The last frame that was known to be durable when this one was written. */
  durableNumber: u64,
  /** Random, so that no leftover of a failed commit chains onto the commit that took its place. */
  nonce: u32,
  previousCrc: u32,
  objects: u32,
  entriesBytes: u32,
  /** Set only in an extent's last frame, which has no body and leads to the next extent. */
  nextOffset: u64,
  nextSize: u32,
  bodyCrc: u32,
});

export interface Frame extends RecordOf<typeof frameHeader> {
  /** That of the header. */
  crc: number;
  size: number;
  records: Uint8Array;
  entries: Uint8Array;
  entriesOffset: number;
}

/** A run of blocks that the log has. */
export interface Extent {
  offset: number;
  size: number;
  /** No entry in it has a lower sequence number. */
  firstSequence: number;
}

/** Where the next frame goes, and what it follows. */
export interface LogPosition {
  offset: number;
  number: number;
  crc: number;
}

export function randomId(): number {
  return Math.floor(Math.random() * 2 ** 32);
}

export function headerCrc(bytes: Uint8Array, at: number): number {
  return u32.read(bytes, at + frameHeader.size - u32.size);
}

export function positionAfter({ offset, size, nextOffset, number, crc }: Frame): LogPosition {
  return { offset: nextOffset || offset + size, number, crc };
}

/** Whether a frame's header is at `at` of `bytes`, which are those at `base` of the image. */
function isHeaderAt(bytes: Uint8Array, at: number, base: number): boolean {
  return (
    u32.read(bytes, at) === FRAME_MAGIC &&
    frameHeader.isIntact(bytes, at) &&
    frameHeader.get.offset(bytes, at) === base + at
  );
}

/** Where the intact headers are, whether or not they form a chain. */
export function* headersIn(bytes: Uint8Array, base: number): Generator<number, void> {
  const first = FRAME_MAGIC & 255;
  for (let at = bytes.indexOf(first); at >= 0; at = bytes.indexOf(first, at + 1)) {
    if (isHeaderAt(bytes, at, base)) yield at;
  }
}

export function frameSize(header: RecordOf<typeof frameHeader>): number {
  return frameHeader.size + header.objects * objectRecord.size + header.entriesBytes;
}

/** The frame there, if all of it is intact. It holds views of `bytes`. */
export function frameAt(
  bytes: Uint8Array,
  at: number,
  base: number,
  codecs: Codecs,
): Frame | undefined {
  if (!isHeaderAt(bytes, at, base)) return undefined;
  const header = frameHeader.read(bytes, at);
  const size = frameSize(header);
  const body = bytes.subarray(at + frameHeader.size, at + size);
  if (at + size > bytes.length || codecs.crc32(body) !== header.bodyCrc) return undefined;
  const recordsBytes = body.length - header.entriesBytes;
  return Object.assign(header, {
    crc: headerCrc(bytes, at),
    size,
    records: body.subarray(0, recordsBytes),
    entries: body.subarray(recordsBytes),
    entriesOffset: header.offset + frameHeader.size + recordsBytes,
  });
}
