import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { equalBytes, fromHex } from '../../base/bytes.ts';
import { SeededRandom } from '../../testing/seeded-random.ts';
import { decompressFrames } from '../zstd-frames.ts';

function inflate(frames: Uint8Array, size: number) {
  const into = new Uint8Array(size);
  decompressFrames(frames, into);
  return into;
}

const random = new SeededRandom(1);
const source = readFileSync(new URL('./frame-decoder.ts', import.meta.url));
const lock = readFileSync(new URL('../../../../../package-lock.json', import.meta.url));
const noise = random.bytes(140_000);
const INPUTS = [
  ...[20, 200, 1000, source.length].map((size) => source.subarray(0, size)),
  lock,
  Buffer.concat([noise, new Uint8Array(300_000), source, noise]),
  noise.map((byte) => byte % 7),
  noise.map((byte) => Math.clz32(byte)),
  Buffer.from(
    Array.from({ length: 60_000 }, () => random.pick(['abcd', 'xbcd', 'wxyz', 'aq'])).join(''),
  ),
  Buffer.concat(
    Array.from({ length: 9000 }, (_, at) =>
      Buffer.from([...noise.subarray(at % 50, (at % 50) + 30), 97]),
    ),
  ),
];

test.each(['--fast=5', '-1', '-5', '-16'])(
  'what the zstd program writes with %s is read',
  (level) => {
    for (const input of INPUTS) {
      const frame = execFileSync('zstd', [level, `--stream-size=${input.length}`], { input });
      expect(equalBytes(inflate(frame, input.length), input)).toBe(true);
    }
  },
);

test('a match may lie more than 16 MiB back', () => {
  const input = Buffer.concat([noise, new Uint8Array(17 << 20), noise]);
  const frame = execFileSync('zstd', ['-1', '--long=25'], { input });
  expect(frame.length).toBeLessThan(1.5 * noise.length);
  expect(equalBytes(inflate(frame, input.length), input)).toBe(true);
});

function frameOf(blockHex: string) {
  const block = fromHex(blockHex.replaceAll(' ', ''));
  return Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd, 0, 0x38, (block.length << 3) | 5, 0, 0, ...block);
}

test.each([
  ['98,000 matches of 64 KiB from no bits', '00 ffffff 54 23 00 34 01', /holds over/],
  ['Huffman weights that take no bits', '12 80 01 04 f003 0004 01 00', /Huffman table/],
  ['a match before the start', '00 01 54 00 02 00 04', /points outside/],
  ['a table that no block has given', '00 01 fc 01', /no table/],
])('%s is refused at once', (_, block, message) => {
  expect(() => inflate(frameOf(block), 1000)).toThrow(message);
});
