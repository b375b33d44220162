// Finds the checksums of valid files without knowing their format, so that none is forgotten.
import { createHash } from 'node:crypto';
import { concatBytes, toUtf8 } from '@offshoot/core/base/bytes.ts';
import { loadCodecs } from '@offshoot/core/codec/codecs.ts';
import { crc32 } from '@offshoot/core/codec/crc32.ts';
import { loadSha256Codecs } from '@offshoot/core/codec/sha256.ts';
import { u32 } from '@offshoot/core/codec/layout.ts';
import { hasValidChecksum, writeChecksum } from '@offshoot/core/tar/header-block.ts';
import type { Files } from './small-disk.ts';

const RECORD_BYTES = { least: 8, most: 128 };
const TAR = { blockBytes: 512, magicAt: 257, checksumAt: 148, checksumBytes: 8 };

export interface Place {
  file: string;
  at: number;
}

/** Some bytes, and each place that holds their digest. */
export interface Seal extends Place {
  size: number;
  digestOf: (bytes: Uint8Array) => Uint8Array;
  places: Place[];
}

function crcOf(bytes: Uint8Array): Uint8Array {
  const digest = new Uint8Array(u32.size);
  u32.write(digest, 0, crc32(bytes));
  return digest;
}

function sha256Of(bytes: Uint8Array): Uint8Array {
  return toUtf8(createHash('sha256').update(bytes).digest('hex'));
}

function tarSumOf(bytes: Uint8Array): Uint8Array {
  const block = bytes.slice();
  writeChecksum(block);
  return block.subarray(TAR.checksumAt, TAR.checksumAt + TAR.checksumBytes);
}

function placesOf(part: Uint8Array, files: Files): Place[] {
  return Object.entries(files).flatMap(([file, bytes]) => {
    const [buffer, places] = [
      Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length),
      [] as Place[],
    ];
    for (let at = buffer.indexOf(part); at >= 0; at = buffer.indexOf(part, at + part.length)) {
      places.push({ file, at });
    }
    return places;
  });
}

/** Tar headers, and short records that end with their CRC. */
function* recordSeals(file: string, bytes: Uint8Array): Generator<Seal> {
  for (const magic of placesOf(toUtf8('ustar'), { bytes })) {
    const [at, size] = [magic.at - TAR.magicAt, TAR.blockBytes];
    if (!hasValidChecksum(bytes.subarray(at, at + size))) continue;
    yield { file, at, size, digestOf: tarSumOf, places: [{ file, at: at + TAR.checksumAt }] };
  }
  for (let at = 0; at < bytes.length; at++) {
    // Every record starts with a magic number, an id or a length.
    if (u32.read(bytes, at) === 0) continue;
    const last = Math.min(at + RECORD_BYTES.most, bytes.length - u32.size);
    for (let end = at + 1, crc = 0; end <= last; end++) {
      crc = crc32(bytes, end - 1, end, crc);
      if (end - at < RECORD_BYTES.least || u32.read(bytes, end) !== crc) continue;
      // The next record may repeat it, as a link.
      const places = placesOf(bytes.subarray(end, end + u32.size), { [file]: bytes });
      yield { file, at, size: end - at, digestOf: crcOf, places };
    }
  }
}

/** `read` checks the files, and shows by what it hashes where their longer sealed parts are. */
export async function findSeals(files: Files, read: () => Promise<unknown>): Promise<Seal[]> {
  const [codecs, tcowCodecs] = [await loadCodecs(), await loadSha256Codecs()];
  const [real, realForTcow] = [{ ...codecs }, { ...tcowCodecs }];
  // Orbital mixes an object's kind into the first byte of its address.
  const blake3s = [0, 1, 2, 3].map(
    (kind) => (bytes: Uint8Array) =>
      real.blake3(bytes).map((byte, at) => (at === 0 ? byte ^ kind : byte)),
  );
  const hashed = new Map<string, Uint8Array>();
  const note = (bytes: Uint8Array): Uint8Array => {
    if (bytes.some(Boolean)) hashed.set(sha256Of(bytes).join(), new Uint8Array(bytes));
    return bytes;
  };
  codecs.crc32 = (bytes) => real.crc32(note(bytes));
  codecs.blake3 = (bytes) => real.blake3(note(bytes));
  tcowCodecs.startSha256 = () => {
    const parts: Uint8Array[] = [];
    return {
      update: (bytes) => void parts.push(bytes.slice()),
      digest: () =>
        createHash('sha256')
          .update(note(concatBytes(parts)))
          .digest(),
    };
  };
  await read().finally(() => [Object.assign(codecs, real), Object.assign(tcowCodecs, realForTcow)]);

  const seals = Object.entries(files).flatMap(([file, bytes]) => [...recordSeals(file, bytes)]);
  for (const part of hashed.values()) {
    for (const digestOf of [crcOf, sha256Of, ...blake3s]) {
      const places = placesOf(digestOf(part), files);
      if (places.length === 0) continue;
      for (const start of placesOf(part, files))
        seals.push({ ...start, size: part.length, digestOf, places });
    }
  }
  return seals.sort((a, b) => a.size - b.size || a.file.localeCompare(b.file) || a.at - b.at);
}
