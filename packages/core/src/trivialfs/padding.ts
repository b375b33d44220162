import { fromUtf8, NO_BYTES, toUtf8 } from '../base/bytes.ts';
import { isBytes } from '../base/plain-value.ts';
import { readRange } from '../device/device.ts';
import { sizeOf } from '../fs/content.ts';
import type { ByteSource } from '../fs/file-system.ts';

const SPACE = 0x20;
/** More than a newline and the digits of any length. */
const MAX_SUFFIX_BYTES = 32;
const SUFFIX = /\n(\d+)$/;

/** The space that a variable-length file needs to hold this many bytes. */
export function spaceFor(usedBytes: number): number {
  return usedBytes + suffixFor(usedBytes).length;
}

function suffixFor(usedBytes: number): Uint8Array {
  return toUtf8(`\n${usedBytes}`);
}

/** `size` bytes: the content, the fill, and the suffix at the very end. The caller checks the fit. */
export function padded(
  content: Uint8Array | ByteSource,
  size: number,
  fill: number,
  suffix = NO_BYTES,
): ByteSource {
  const usedBytes = sizeOf(content);
  const suffixAt = size - suffix.length;
  return {
    size,
    read(into, at) {
      const target = into.subarray(0, Math.max(0, size - at));
      const used = target.subarray(0, Math.max(0, usedBytes - at));
      if (isBytes(content)) used.set(content.subarray(at, at + used.length));
      else if (used.length > 0 && content.read(used, at) < used.length) return 0;
      target.fill(fill, used.length);
      if (at + target.length > suffixAt) {
        const part = suffix.subarray(Math.max(0, at - suffixAt), at + target.length - suffixAt);
        target.set(part, Math.max(0, suffixAt - at));
      }
      return target.length;
    },
  };
}

/** A variable-length file. Its gap is spaces, since shell scripts cannot hold a NUL. */
export function withUsedLength(content: Uint8Array | ByteSource, size: number): ByteSource {
  return padded(content, size, SPACE, suffixFor(sizeOf(content)));
}

/** The length that a variable-length file ends with, if it ends with one that fits. */
export function usedLengthOf(file: ByteSource): number | undefined {
  const tail = readRange(file, Math.max(0, file.size - MAX_SUFFIX_BYTES), MAX_SUFFIX_BYTES);
  const match = SUFFIX.exec(fromUtf8(tail));
  const usedBytes = Number(match?.[1]);
  return match && usedBytes + match[0].length <= file.size ? usedBytes : undefined;
}
