import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encodeHeader } from './encode-header.ts';
import type { NewTarEntry } from './entry.ts';
import { file, list, tarOf } from './test-support/tars.ts';
import { writeTar } from './write-tar.ts';

const anyName = fc
  .array(fc.constantFrom(0x2f, 0x61, 0x62, 0x63, 0x0a, 0x3d, 0xff), { maxLength: 300, size: 'max' })
  .map((bytes) => Uint8Array.of(...bytes, 0x7a));

const anyEntry = fc.record({
  type: fc.constantFrom('symlink' as const, 'hardlink' as const),
  name: anyName,
  linkName: anyName,
  mode: fc.nat(0o7777),
  uid: fc.maxSafeNat(),
  gid: fc.nat(3_000_000),
  userName: fc.string({ unit: 'grapheme', maxLength: 20 }),
  mtimeMs: fc.oneof(
    fc.integer({ min: -1e13, max: 1e13 }),
    fc.integer().map((n) => n / 8),
  ),
  attributes: fc
    .uint8Array({ maxLength: 120, size: 'max' })
    .map((v) => new Map([['SCHILY.xattr.user.a', v]])),
});

test('every field comes back as it was written', () => {
  fc.assert(
    fc.property(fc.array(anyEntry), (entries) => {
      const tar = tarOf(entries);
      expect(list(tar)).toMatchObject(entries);
    }),
    { seed: 20 },
  );
});

test.each<[string, NewTarEntry, boolean]>([
  ['a name of 100 bytes', { name: 'a'.repeat(100) }, false],
  ['a name of 101 bytes', { name: 'a'.repeat(101) }, true],
  ['a path that fills both fields', { name: `${'a'.repeat(155)}/${'b'.repeat(100)}` }, false],
  ['a path that overfills the prefix', { name: `${'a'.repeat(156)}/${'b'.repeat(100)}` }, true],
  ['a name that is not ASCII', { name: '東京' }, false],
  ['the largest octal size', { name: 'a', size: 2 ** 33 - 1 }, false],
  ['a size of 8 GiB', { name: 'a', size: 2 ** 33 }, true],
  ['a time in whole seconds', { name: 'a', mtimeMs: 5000 }, false],
  ['a finer time', { name: 'a', mtimeMs: 5001 }, true],
])('pax is used only if ustar cannot hold it: %s', (_, entry, needsPax) => {
  expect(encodeHeader(entry).length > 512).toBe(needsPax);
});

test.each<[NewTarEntry, string]>([
  [{ name: '' }, 'EINVAL'],
  [{ name: 'a\0b' }, 'EINVAL'],
  [{ name: 'a/' }, 'EINVAL'],
  [{ name: 'a', size: -1 }, 'EINVAL'],
  [{ name: 'a', mtimeMs: NaN }, 'EINVAL'],
  [{ name: 'a', type: 'symlink' }, 'EINVAL'],
  [{ name: 'a', type: 'directory', size: 1 }, 'EINVAL'],
  [{ name: 'a', attributes: new Map([['size', Uint8Array.of(0x31)]]) }, 'EINVAL'],
  [{ name: 'a'.repeat(4097) }, 'ELIMIT'],
])('an entry that would not read back is refused: %#', (entry, code) => {
  expect(() => encodeHeader(entry)).toThrow(expect.objectContaining({ code }));
});

test('content that ends early is an error', () => {
  expect(() => tarOf([{ ...file('a', 'abc'), size: 4 }])).toThrow(/a ends after 3 of its 4 bytes/);
});

test('each chunk is 1 MiB at most, and owns its buffer', () => {
  const chunks = [...writeTar([file('a', new Uint8Array(2 ** 21))])];
  expect(chunks.map((chunk) => chunk.buffer.byteLength)).toEqual([2 ** 20, 2 ** 20, 1536]);
});
