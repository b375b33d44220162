import { toHex } from '../base/bytes.ts';
import { assert, OffshootError } from '../base/errors.ts';
import { MIB } from '../base/limits.ts';
import type { Steps } from '../base/steps.ts';
import type { Sha256Codecs } from '../codec/sha256.ts';
import type { Device } from '../device/device.ts';
import type { ByteSource } from '../fs/file-system.ts';
import type { ByteRange } from '../fs/image.ts';
import { writeTar, type TarMember } from '../tar/write-tar.ts';
import { readExactly } from './extents.ts';
import { encodeFileHeader } from './layout.ts';
import { tarMemberOf, type LayerPlan } from './plan-layer.ts';
import { encodeTrailer, endOfLayers, type Trailer } from './trailer.ts';

export type Write = Device['write'];

function* membersOf(plan: LayerPlan): Generator<TarMember, void> {
  for (const planned of plan.members) yield tarMemberOf(planned);
}

/** Streams a layer to `offset`, and returns its digest. */
export function* writeLayer(
  write: Write,
  plan: LayerPlan,
  offset: number,
  codecs: Sha256Codecs,
): Steps<string> {
  const hash = codecs.startSha256();
  let done = 0;
  for (const chunk of writeTar(membersOf(plan))) {
    assert(done + chunk.length <= plan.size, 'a layer to fit its plan');
    hash.update(chunk);
    write(chunk, offset + done);
    done += chunk.length;
    yield { phase: 'Writing', done, total: plan.size };
  }
  assert(done === plan.size, 'a layer to fill its plan');
  return toHex(hash.digest());
}

/** Hands a range to `take` a piece at a time, each with its place in the range. */
export function* scanRange(
  source: Pick<ByteSource, 'read'>,
  { offset, size }: ByteRange,
  phase: string,
  take: Write,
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

/**
 * Makes an image in an empty device from the layers that `fill` writes. The header comes last, so
 * that what a crash leaves is no image. A failure leaves the device empty.
 */
export function* writeImage(device: Device, name: string, fill: Steps<Trailer>): Steps<void> {
  if (device.size > 0) throw new OffshootError('EEXIST', `${name} is not empty.`);
  let isWhole = false;
  try {
    const trailer = yield* fill;
    const at = endOfLayers(trailer.layers);
    device.write(encodeTrailer(trailer, at), at);
    device.flush();
    device.write(encodeFileHeader(), 0);
    device.flush();
    isWhole = true;
  } finally {
    if (!isWhole) tryEmptying(device);
  }
}

function tryEmptying(device: Device): void {
  try {
    device.truncate(0);
  } catch {
    // The failure that led here is the one to report.
  }
}
