// What just-bash imports from node:zlib even in its browser build, for gzip, zcat and rg.
import { Gunzip, gzipSync as compress, type GzipOptions } from 'fflate';

/** Input goes in by small pieces, so that output past the limit is stopped before it is large. */
const PIECE_BYTES = 4096;

export const constants = { Z_BEST_COMPRESSION: 9, Z_BEST_SPEED: 1, Z_DEFAULT_COMPRESSION: 6 };

export function gzipSync(bytes: Uint8Array, { level }: GzipOptions = {}): Uint8Array {
  return compress(bytes, { level });
}

export function gunzipSync(bytes: Uint8Array, { maxOutputLength = Infinity } = {}): Uint8Array {
  const pieces: [at: number, piece: Uint8Array][] = [];
  let size = 0;
  const inflater = new Gunzip((piece) => {
    pieces.push([size, piece]);
    size += piece.length;
    if (size > maxOutputLength) throw new RangeError(`The output passes ${maxOutputLength} bytes.`);
  });
  for (let at = 0; at < bytes.length; at += PIECE_BYTES)
    inflater.push(bytes.subarray(at, at + PIECE_BYTES), at + PIECE_BYTES >= bytes.length);
  const whole = new Uint8Array(size);
  for (const [at, piece] of pieces) whole.set(piece, at);
  return whole;
}
