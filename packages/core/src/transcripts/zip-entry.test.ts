import { readFileSync } from 'node:fs';
import { zipSync, type Zippable } from 'fflate';
import { expect, test } from 'vitest';
import { toUtf8 } from '../base/bytes.ts';
import { OffshootError } from '../base/errors.ts';
import { MemoryDevice } from '../device/memory-device.ts';
import { readAll, refusalOf, user } from './test-support/read-all.ts';

/** Made by Info-ZIP 3.0: with `-fz`, with `-P`, and into a pipe. */
const fixture = (name: string) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));
const exportOf = (title: string, text = 'Hi') =>
  toUtf8(JSON.stringify([{ title, messages: [user(text)] }]));
const titlesOf = (zip: Parameters<typeof readAll>[0]) => readAll(zip).map(({ title }) => title);

test.each([0, 6] as const)('the parts of an export are read in order, at level %i', (level) => {
  const files = {
    'a/b/conversations-10.json': exportOf('third'),
    'a/b/conversations-002.json': exportOf('second'),
    'a/b/conversations-001.json': exportOf('first'),
    'a/b/shared_conversations.json': toUtf8('[{"id":1}]'),
    '__MACOSX/a/b/._conversations.json': Uint8Array.of(0, 5),
  };
  expect(titlesOf(zipSync(files, { level }))).toEqual(['first', 'second', 'third']);
});

test.each(['zip64.zip', 'streamed.zip'])('%s of Info-ZIP is read', (name) => {
  expect(titlesOf(fixture(name))).toEqual(['Zipped']);
});

test('a member of many pieces arrives whole', () => {
  const text = Array.from({ length: 400_000 }, (_, i) => (i * 2654435761).toString(36)).join('é');
  const [conversation] = readAll(zipSync({ 'conversations.json': exportOf('Long', text) }));
  expect(conversation!.messages[0]!.value).toEqual(user(text));
});

test.each([1, 2, 3, 4])('a last piece of %i bytes counts towards the checksum', (extra) => {
  const file = exportOf('Edge', 'x'.repeat(2 ** 20 + extra - exportOf('Edge', '').length));
  expect(titlesOf(zipSync({ 'conversations.json': file }, { level: 0 }))).toEqual(['Edge']);
});

test('a directory of many windows is read to its end', () => {
  const files: Zippable = {};
  for (let i = 0; i < 12_000; i++) files[`images/${'x'.repeat(60)}-${i}.png`] = new Uint8Array(0);
  files['conversations.json'] = exportOf('Last');
  expect(titlesOf(zipSync(files, { level: 0 }))).toEqual(['Last']);
});

test('the rest of a 4 GiB zip is not read, even if its offsets wrap around', () => {
  const gap = 2 ** 32;
  const zip = zipSync(
    { 'a.png': new Uint8Array(100), 'conversations.json': exportOf('Far') },
    { level: 0 },
  );
  let bytesRead = 0;
  const device = Object.defineProperties(new MemoryDevice(), {
    size: { value: gap + zip.length },
    read: {
      value(into: Uint8Array, at: number) {
        bytesRead += into.length;
        // The gap lies inside the picture.
        into.forEach((_, i) => (into[i] = zip[at + i < 50 ? at + i : Math.max(50, at + i - gap)]!));
        return into.length;
      },
    },
  });
  expect(titlesOf(device)).toEqual(['Far']);
  expect(bytesRead).toBeLessThan(100_000);
});

test('a fault in a member names the member and its line', () => {
  expect(refusalOf(zipSync({ 'x/conversations.json': toUtf8('[\n\n}') }), 'export.zip')).toMatch(
    /^EFORMAT export\.zip\/x\/conversations\.json, line 3/,
  );
});

test('a zip that cannot be read says why', () => {
  const zip = Buffer.from(zipSync({ 'conversations.json': exportOf('Title') }, { level: 0 }));
  const changed = (from: string, to: string) =>
    Buffer.from(zip.toString('latin1').replace(from, to), 'latin1');
  expect(refusalOf(changed('Title', 'Tithe'))).toMatch(/CRC-32/);
  expect(refusalOf(changed('"title"', '?title"'))).toMatch(/CRC-32/);
  expect(refusalOf(zip.subarray(0, -30))).toMatch(/cut short/);
  expect(refusalOf(fixture('encrypted.zip'))).toMatch(/encrypted/);
  expect(refusalOf(zipSync({ 'a.txt': toUtf8('a') }))).toMatch(/no conversations\.json/);
  expect(refusalOf(zipSync({}))).toMatch(/no conversations\.json/);
});

test('any changed byte gives the same conversation or a refusal', () => {
  const zip = fixture('zip64.zip');
  const wanted = JSON.stringify(readAll(zip));
  for (let at = 0; at < zip.length; at++) {
    for (const flip of [0x01, 0xff]) {
      const damaged = Uint8Array.from(zip, (byte, i) => (i === at ? byte ^ flip : byte));
      let outcome;
      try {
        outcome = JSON.stringify(readAll(damaged));
      } catch (error) {
        outcome = error instanceof OffshootError ? error.code : error;
      }
      expect([wanted, 'EFORMAT'], `byte ${at}`).toContain(outcome);
    }
  }
});
