import { expect, test } from 'vitest';
import { MemoryDevice } from '../device/memory-device.ts';
import { FIELDS, writeChecksum } from './header-block.ts';
import { isTar, readTar } from './read-tar.ts';
import { file, list, tarOf } from './test-support/tars.ts';

const LONG = 'n'.repeat(200);
/** Headers at 0, at 1024 (pax) and 2048, and at 3072. */
const sample = () => tarOf([file('a', 'one'), file(LONG, 'two'), file('c', 'three')]);

function withField(tar: Buffer, headerAt: number, field: keyof typeof FIELDS, text: string) {
  const block = tar.subarray(headerAt, headerAt + 512);
  block.write(text, FIELDS[field][0], 'latin1');
  writeChecksum(block);
  return tar;
}

function salvage(tar: Uint8Array) {
  const problems: string[] = [];
  const entries = list(tar, { onProblem: ({ message }) => problems.push(message) });
  return { paths: entries.map(({ path }) => path), problems };
}

function countReads(tar: Uint8Array) {
  const device = new MemoryDevice(tar);
  const cost = { calls: 0, bytes: 0 };
  const read = (into: Uint8Array, at: number) => {
    cost.calls++;
    cost.bytes += into.length;
    return device.read(into, at);
  };
  return { entries: [...readTar({ size: tar.length, read }, { name: 'a.tar' })].length, ...cost };
}

test('a tar that is cut at any byte is an error', () => {
  const tar = sample();
  for (let length = 0; length < tar.length; length++) {
    expect(() => list(tar.subarray(0, length)), `${length}`).toThrow(
      /^a\.tar, byte \d+: .*cut short/,
    );
  }
});

test('the end marker can be made optional', () => {
  expect(list(sample().subarray(0, -1024), { allowMissingEnd: true })).toHaveLength(3);
  expect(() => list(sample().subarray(0, 2048), { allowMissingEnd: true })).toThrow(/cut short/);
});

test('a tar is read in place inside a larger file', () => {
  const tar = sample();
  const image = Buffer.concat([Buffer.alloc(16, 1), tar, Buffer.alloc(999, 1)]);
  expect(list(image, { start: 16, end: 16 + tar.length }).map((e) => e.contentAt)).toEqual([
    528, 2576, 3600,
  ]);
  expect(() => list(image, { start: 16, end: 3602 })).toThrow(
    /byte 3088: .*"c" has 5 bytes, but only 2/,
  );
  expect([0, 16].map((at) => isTar(new MemoryDevice(image), at))).toEqual([false, true]);
});

test.each<[string, (tar: Buffer) => Buffer, RegExp, string[]]>([
  ['a changed name', (tar) => tar.fill(1, 0, 1), /byte 0: .*checksum/, [LONG, 'c']],
  ['a zeroed header', (tar) => tar.fill(0, 2048, 2560), /byte 2048: .*checksum/, ['a', 'c']],
  ['a bad size', (tar) => withField(tar, 0, 'size', 'zz'), /"a" has an invalid size/, [LONG, 'c']],
  [
    'a negative size',
    (tar) => withField(tar, 0, 'size', '\xff'.repeat(12)),
    /invalid size/,
    [LONG, 'c'],
  ],
  [
    'a bad mode',
    (tar) => withField(tar, 0, 'mode', '9'),
    /invalid number for its mode/,
    [LONG, 'c'],
  ],
  ['no name', (tar) => withField(tar, 0, 'name', '\0'), /has no name/, [LONG, 'c']],
  ['a bad pax record', (tar) => tar.fill('9', 1536, 1537), /byte 1024: .*malformed/, ['a', 'c']],
  ['a size past the end', (tar) => withField(tar, 3072, 'size', '7'), /cut short/, ['a', LONG]],
])('%s is an error, or is reported and hides no other member', (_, damage, cause, paths) => {
  const tar = damage(sample());
  expect(() => list(tar)).toThrow(cause);
  expect(salvage(tar)).toEqual({ paths, problems: [expect.stringMatching(cause)] });
});

test('the members of a tar inside a damaged member are not taken for its own', () => {
  const tar = tarOf([file('inner.tar', sample()), file('last')]).fill(1, 0, 1);
  expect(salvage(tar).paths).toEqual(['last']);
});

test.each([
  ['L', 5000, /over the limit of 4096 bytes/],
  ['x', 2 ** 20 + 1, /over the limit of 1048576/],
])('an extension of type %s and %i bytes is past a limit', (flag, size, cause) => {
  const tar = withField(
    tarOf([file('x', 'n'.repeat(size)), file('a'), file('b')]),
    0,
    'typeFlag',
    flag,
  );
  expect(() => list(tar)).toThrow(expect.objectContaining({ code: 'ELIMIT' }));
  expect(salvage(tar)).toEqual({ paths: ['b'], problems: [expect.stringMatching(cause)] });
});

test('100,000 small members take few calls to the device', () => {
  const cost = countReads(tarOf(Array.from({ length: 100_000 }, (_, i) => file(`dir/${i}`, 'x'))));
  expect(cost.entries).toBe(100_000);
  expect(cost.calls).toBeLessThan(2000);
});

test('the content of large members is not read', () => {
  const content = new Uint8Array(100_000);
  const cost = countReads(tarOf(Array.from({ length: 100 }, (_, i) => file(`${i}`, content))));
  expect(cost.bytes).toBeLessThan(104 * 512);
});
