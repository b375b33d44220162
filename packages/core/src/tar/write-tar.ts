import { fromUtf8 } from '../base/bytes.ts';
import { OffshootError } from '../base/errors.ts';
import { MIB } from '../base/limits.ts';
import type { Device } from '../device/device.ts';
import { encodeHeader } from './encode-header.ts';
import type { NewTarEntry } from './entry.ts';
import { END_MARKER_BYTES, paddedSize } from './header-block.ts';

/** A member and, for a file, the way to its content. `read` is called in order of position. */
export type TarMember = NewTarEntry & Partial<Pick<Device, 'read'>>;

/**
 * Streams a tar in chunks of up to `chunkBytes`, each of which is the caller's to keep or transfer. The
 * same members always give the same bytes.
 */
export function* writeTar(
  members: Iterable<TarMember>,
  chunkBytes = MIB,
): Generator<Uint8Array, void> {
  let chunk = new Uint8Array(chunkBytes);
  let used = 0;

  /** Adds `size` bytes. What `fill` leaves alone is zero, since each chunk is new. */
  function* add(
    size: number,
    fill?: (into: Uint8Array, at: number) => void,
  ): Generator<Uint8Array> {
    for (let at = 0; at < size;) {
      if (used === chunkBytes) {
        yield chunk;
        chunk = new Uint8Array(chunkBytes);
        used = 0;
      }
      const count = Math.min(size - at, chunkBytes - used);
      fill?.(chunk.subarray(used, used + count), at);
      used += count;
      at += count;
    }
  }

  for (const member of members) {
    const { size = 0 } = member;
    const header = encodeHeader(member);
    yield* add(header.length, (into, at) => into.set(header.subarray(at, at + into.length)));
    yield* add(size, (into, at) => readContent(member, into, at));
    yield* add(paddedSize(size) - size);
  }
  yield* add(END_MARKER_BYTES);
  yield chunk.slice(0, used);
}

function readContent(member: TarMember, into: Uint8Array, at: number): void {
  const count = member.read?.(into, at) ?? 0;
  if (count === into.length) return;
  const name = typeof member.name === 'string' ? member.name : fromUtf8(member.name);
  throw new OffshootError(
    'EIO',
    `${name} ends after ${at + count} of its ${member.size ?? 0} bytes. It may have changed while it was read.`,
  );
}
