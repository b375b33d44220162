import { toHex } from '../base/bytes.ts';
import { MIB } from '../base/limits.ts';
import type { Steps } from '../base/steps.ts';
import type { Sha256Codecs } from '../codec/sha256.ts';
import type { ByteSource } from '../fs/file-system.ts';
import type { ByteRange } from '../fs/image.ts';
import { readExactly } from './extents.ts';

/** Hands a range to `take` a piece at a time, each with its place in the range. */
export function* scanRange(
  source: Pick<ByteSource, 'read'>,
  { offset, size }: ByteRange,
  phase: string,
  take: (piece: Uint8Array, at: number) => void,
): Steps<void> {
  const buffer = new Uint8Array(Math.min(size, MIB));
  for (let at = 0; at < size; at += buffer.length) {
    const piece = buffer.subarray(0, size - at);
    readExactly(source, piece, offset + at);
    take(piece, at);
    yield { phase, done: at + piece.length, total: size };
  }
}

export function* digestOf(
  device: ByteSource,
  range: ByteRange,
  codecs: Sha256Codecs,
): Steps<string> {
  const hash = codecs.startSha256();
  for (const { done } of scanRange(device, range, '', (piece) => hash.update(piece))) {
    yield { phase: 'Checking digests', done: range.offset + done, total: device.size };
  }
  return toHex(hash.digest());
}
