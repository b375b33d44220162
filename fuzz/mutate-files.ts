import { equalBytes } from '@offshoot/core/base/bytes.ts';
import type { SeededRandom } from '@offshoot/core/testing/seeded-random.ts';
import type { Place, Seal } from './find-seals.ts';
import { mutateBytes, overwrite } from './mutate-bytes.ts';
import type { Files } from './small-disk.ts';

/** Enough for the longest chain of hashes. A cycle of them would never settle. */
const MOST_PASSES = 64;

export interface Sample {
  files: Files;
  seals: Seal[];
}

function viewOf(files: Files, { file, at }: Place, size: number): Uint8Array {
  return (files[file] as Uint8Array).subarray(at, at + size);
}

function copyOf(files: Files): Files {
  return Object.fromEntries(Object.entries(files).map(([name, bytes]) => [name, bytes.slice()]));
}

/** Makes the digests of changed bytes right, and then those of the bytes that hold these digests. */
export function reseal({ files: valid, seals }: Sample, files: Files): void {
  const sealed = seals.map((seal) => viewOf(valid, seal, seal.size));
  for (let pass = 0, isSettled = false; pass < MOST_PASSES && !isSettled; pass++) {
    isSettled = true;
    for (const [index, seal] of seals.entries()) {
      const bytes = viewOf(files, seal, seal.size);
      if (Buffer.compare(bytes, sealed[index] as Uint8Array) === 0) continue;
      sealed[index] = bytes.slice();
      const digest = seal.digestOf(bytes);
      for (const place of seal.places) {
        const stated = viewOf(files, place, digest.length);
        isSettled &&= equalBytes(stated, digest);
        stated.set(digest);
      }
    }
  }
}

/** A copy in which the files named are changed, most often with every checksum right. */
export function mutateFiles(
  sample: Sample,
  random: SeededRandom,
  names = Object.keys(sample.files),
): Files {
  const files = copyOf(sample.files);
  const seals = sample.seals.filter(({ file }) => names.includes(file));
  if (seals.length === 0 || random.oneIn(5)) {
    const name = random.pick(names);
    return { ...files, [name]: mutateBytes(files[name] as Uint8Array, random) };
  }
  do {
    const seal = random.pick(seals);
    if (random.oneIn(4)) overwrite(files[random.pick(names)] as Uint8Array, random);
    else if (random.oneIn(8)) {
      // A link by hash then leads to another object.
      const other = random.pick(seals.filter(({ size }) => size !== seal.size).concat(seal));
      const digest = other.digestOf(viewOf(files, other, other.size));
      const link = viewOf(files, random.pick(seal.places), digest.length);
      link.set(digest.subarray(0, link.length));
    } else overwrite(viewOf(files, seal, seal.size), random);
  } while (random.oneIn(2));
  reseal(sample, files);
  return files;
}
