import { concatBytes, toUtf8 } from '@offshoot/core/base/bytes.ts';
import type { SeededRandom } from '@offshoot/core/testing/seeded-random.ts';

const EDGES = [
  0n,
  1n,
  2n,
  0x7fn,
  0x80n,
  0xffn,
  0x200n,
  0x1000n,
  0xffffn,
  2n ** 26n,
  2n ** 31n - 1n,
  2n ** 31n,
  2n ** 32n - 1n,
  2n ** 32n,
  2n ** 53n - 1n,
  2n ** 53n,
  2n ** 63n,
  2n ** 64n - 1n,
];
const WORDS = [
  '__proto__',
  'constructor',
  '..',
  '../',
  '/',
  '//',
  '.wh.',
  '\n',
  '\0',
  '"',
  '\\ud800',
  '-1',
  '1e999',
  '99999999999999999999',
  '77777777777',
  'null',
  '[]',
  '{}',
  '=',
  ',',
].map((word) => toUtf8(word));

/** Most of an image is padding, where a change teaches nothing. */
function placeIn(bytes: Uint8Array, random: SeededRandom): number {
  let at = 0;
  for (let tries = 0; tries < 200; tries++) {
    at = random.below(bytes.length);
    if (bytes.subarray(Math.max(0, at - 4), at + 4).some(Boolean)) break;
  }
  return at;
}

function pieceFor(bytes: Uint8Array, at: number, random: SeededRandom): Uint8Array {
  const byte = bytes[at] ?? 0;
  switch (random.below(8)) {
    case 0:
      return Uint8Array.of(byte ^ (1 << random.below(8)));
    case 1:
      return Uint8Array.of(byte + random.pick([-2, -1, 1, 2]));
    case 2:
      return random.bytes(random.pick([1, 1, 2, 8]));
    case 3:
      return random.pick(WORDS);
    case 4: {
      const from = placeIn(bytes, random);
      return bytes.slice(from, from + random.pick([1, 4, 8, 32, 100]));
    }
    case 5:
      return Uint8Array.of(byte >= 48 && byte <= 57 ? 48 + random.below(10) : random.below(16));
    default: {
      const edge = new Uint8Array(BigUint64Array.of(random.pick(EDGES)).buffer);
      const piece = edge.subarray(0, random.pick([1, 2, 4, 8]));
      return random.oneIn(3) ? piece.reverse() : piece;
    }
  }
}

/** Changes a few bytes in place. */
export function overwrite(bytes: Uint8Array, random: SeededRandom): void {
  if (bytes.length === 0) return;
  const at = placeIn(bytes, random);
  bytes.set(pieceFor(bytes, at, random).subarray(0, bytes.length - at), at);
}

/** A copy with a few changes, some of which cut, insert or repeat. */
export function mutateBytes(valid: Uint8Array, random: SeededRandom): Uint8Array {
  let bytes: Uint8Array = new Uint8Array(valid);
  do {
    const at = placeIn(bytes, random);
    const [head, tail] = [bytes.subarray(0, at), bytes.subarray(at)];
    const kind = random.below(12);
    if (kind === 0) bytes = head;
    else if (kind === 1) bytes = concatBytes([head, tail.subarray(1 + random.below(16))]);
    else if (kind === 2) bytes = concatBytes([head, pieceFor(bytes, at, random), tail]);
    else if (kind === 3) {
      // Repeating a container's start nests it.
      const run = new Array<Uint8Array>(random.pick([1, 300, 5000]));
      bytes = concatBytes([head, ...run.fill(tail.subarray(0, 1 + random.below(5))), tail]);
    } else overwrite(bytes, random);
  } while (random.oneIn(2));
  return bytes;
}
