import { decompress } from 'fzstd';
import { messageOf, OffshootError } from '../base/errors.ts';
import { u16, u32, u64, u8 } from './layout.ts';
import type { ZstdWasm } from './zstd-wasm.ts';

const FRAME_MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a50;
const BLOCK_HEADER_BYTES = 3;
const RUN_LENGTH_BLOCK = 1;
const SIZE_FIELDS = [u8, u16, u32, u64] as const;

interface Frame {
  end: number;
  /** Absent where the frame does not state it, as in CXDB's. */
  contentSize?: number;
}

function notZstd(why: string, cause?: unknown): OffshootError {
  return new OffshootError('ECORRUPT', `The zstd data is invalid: ${why}.`, { cause });
}

/** Finds a frame's end from its block headers (RFC 8878, section 3.1), decoding nothing. */
function measureFrame(bytes: Uint8Array, start: number): Frame {
  const magic = u32.read(bytes, start);
  if (magic >>> 4 === SKIPPABLE_MAGIC >>> 4) {
    return { end: start + 8 + u32.read(bytes, start + 4), contentSize: 0 };
  }
  if (magic !== FRAME_MAGIC) throw notZstd(`no frame starts at byte ${start}`);
  const descriptor = u8.read(bytes, start + 4);
  const isSingleSegment = (descriptor & 0x20) !== 0;
  const dictionaryBytes = (1 << (descriptor & 3)) >> 1;
  let at = start + 5 + (isSingleSegment ? 0 : 1) + dictionaryBytes;
  const sizeField = descriptor >> 6 || isSingleSegment ? SIZE_FIELDS[descriptor >> 6] : undefined;
  const contentSize = sizeField && sizeField.read(bytes, at) + (sizeField === u16 ? 256 : 0);
  at += sizeField?.size ?? 0;
  for (let isLast = false; !isLast;) {
    if (at + BLOCK_HEADER_BYTES > bytes.length) throw notZstd('it ends too soon');
    const header = u32.read(bytes, at) & 0xffffff;
    isLast = (header & 1) === 1;
    at += BLOCK_HEADER_BYTES + (((header >> 1) & 3) === RUN_LENGTH_BLOCK ? 1 : header >> 3);
  }
  return { end: at + (descriptor & 4 ? u32.size : 0), contentSize };
}

/**
 * Decodes joined frames into `into`, which has the expected size. Going frame by frame, into a
 * buffer of ours, means that no frame can ask for memory. Callers check the result's hash.
 */
export function decompressFrames(bytes: Uint8Array, into: Uint8Array, wasm?: ZstdWasm): void {
  let written = 0;
  for (let at = 0; at < bytes.length;) {
    const { end, contentSize = into.length - written } = measureFrame(bytes, at);
    if (end > bytes.length) throw notZstd('it ends too soon');
    if (written + contentSize > into.length) throw notZstd(`it holds over ${into.length} bytes`);
    const part = into.subarray(written, written + contentSize);
    if (part.length > 0) decompressFrame(bytes.subarray(at, end), part, wasm);
    written += contentSize;
    at = end;
  }
  if (written !== into.length) throw notZstd(`it holds ${written} bytes, not ${into.length}`);
}

function decompressFrame(frame: Uint8Array, into: Uint8Array, wasm?: ZstdWasm): void {
  const decoded = wasm?.decompressFrame(frame, into.length);
  if (decoded?.length === into.length) {
    into.set(decoded);
    return;
  }
  try {
    decompress(frame, into);
  } catch (cause) {
    throw notZstd(messageOf(cause), cause);
  }
}
