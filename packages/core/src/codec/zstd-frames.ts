import { u16, u32, u64, u8 } from './layout.ts';
import type { ZstdWasm } from './zstd-wasm.ts';
import { notZstd } from './zstd/bits.ts';
import { BlockKind, FrameDecoder } from './zstd/frame-decoder.ts';

const FRAME_MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a50;
const BLOCK_HEADER_BYTES = 3;
const SIZE_FIELDS = [u8, u16, u32, u64] as const;

interface Frame {
  end: number;
  /** Absent where the frame does not state it, as in CXDB's. */
  contentSize?: number;
}

/** Finds a frame's end from its block headers (RFC 8878, section 3.1), and feeds any `decoder`. */
function readFrame(bytes: Uint8Array, start: number, decoder?: FrameDecoder): Frame {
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
    const [kind, size, blockAt] = [(header >> 1) & 3, header >> 3, at + BLOCK_HEADER_BYTES];
    at = blockAt + (kind === BlockKind.run ? 1 : size);
    decoder?.add(kind, size, bytes.subarray(blockAt, at));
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
    const { end, contentSize = into.length - written } = readFrame(bytes, at);
    if (!(end <= bytes.length)) throw notZstd('it ends too soon');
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
  const decoder = new FrameDecoder(into);
  readFrame(frame, 0, decoder);
  if (decoder.written < into.length)
    throw notZstd(`a frame holds ${decoder.written} bytes, not ${into.length}`);
}
