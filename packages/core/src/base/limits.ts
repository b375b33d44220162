export const KIB = 1024;
export const MIB = 1024 * KIB;

export const MAX_PAYLOAD_BYTES = 64 * MIB;
export const MAX_PATH_BYTES = 4096;
export const MAX_SYMLINKS = 40;
export const MAX_VALUE_DEPTH = 256;
/** Converting a bigint takes time by the square of its length. */
export const MAX_BIGINT_BYTES = 2 * KIB;
/** Titles, type names and idempotency keys, in UTF-16 code units. */
export const MAX_NAME_LENGTH = 4096;
/** The range of a `Date`. */
export const MAX_TIME_MS = 8.64e15;

/** What a compressed file may unpack to, unless the caller says otherwise. */
export function maxUnpackedBytes(packedBytes: number): number {
  return Math.max(256 * MIB, 100 * packedBytes);
}
