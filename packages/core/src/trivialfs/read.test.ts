import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { MIB } from '../base/limits.ts';
import { MemoryDevice } from '../device/memory-device.ts';
import { SeededRandom } from '../testing/seeded-random.ts';
import { trivialFsFormat } from './format.ts';
import { findTrivialFs, openTrivialFs } from './index.ts';
import {
  deviceOf,
  failure,
  filesOf,
  handMade,
  HEAD,
  openLines,
  textOf,
  UUID,
} from './test-support/volumes.ts';

const sample = (name) =>
  new MemoryDevice(readFileSync(new URL(`test-support/fixtures/${name}`, import.meta.url)));
const messages = (volume) => volume.info().problems.map((p) => `${p.severity} ${p.message}`);

/** A huge read-only device that starts with `head`, goes on with `fill`, and counts what is read. */
function endless(head: string, fill: number, size = 2 ** 40) {
  const start = deviceOf(head);
  const device: any = { size, bytesRead: 0 };
  device.read = (into, at) => {
    start.read(into.fill(fill), at);
    device.bytesRead += into.length;
    return into.length;
  };
  return device;
}

describe('the grammar', () => {
  test('the smallest volume has 118 bytes', async () => {
    const info = (await openTrivialFs(deviceOf(`${HEAD}\n`))).info();
    expect(info).toMatchObject({ sizeBytes: 118, files: 0, uuid: UUID, label: '', problems: [] });
    expect(info).toMatchObject({ actualVersion: 3, metadataBytes: 118, freeBytes: 0 });
  });

  test('keys are kept by their exact names, and the first of two counts', async () => {
    const lines = ['Name=a=b', 'name=c', 'name=d', '__proto__=x', 'LABEL=no', 'ACTUAL_VERSION=4'];
    const volume = await openLines(...lines, 'CREATED=7', '@1000+1=a', 'END');
    const { keys, ...info } = volume.info();
    expect(info).toMatchObject({ label: '', actualVersion: 4, createdAt: 7000, problems: [] });
    expect(Object.values(keys)).toEqual(['a=b', 'c', 'x', 'no', '4', '7']);
    expect(volume.stat('a').mtimeMs).toBe(7000);
  });

  test.each(['ACTUAL_VERSION=2', 'ACTUAL_VERSION=04', 'CREATED=soon', `CREATED=${'9'.repeat(30)}`])(
    '%s is a warning',
    async (line) => {
      const volume = await openLines(line, '@1000+1=a', 'END');
      expect(messages(volume)).toEqual([expect.stringMatching(/^warning v.tfs, byte 117: /)]);
      expect(volume.info().actualVersion).toBe(3);
      expect(volume.stat('a').mtimeMs).toBe(0);
    },
  );

  test.each(['END', 'EOF', ''])('%j ends the list quietly', async (line) => {
    const volume = await openLines('@1000+1=a', line, '@1001+1=b', 'END');
    expect([filesOf(volume), messages(volume)]).toEqual([{ '/a': 'a' }, []]);
  });

  test.each(['@01001+1=c', '@1001+01=c', '@1001+1', '@1001 +1=c', '@-1+1=c', 'KEY=late', '`1+1=c'])(
    '%j ends the list with a warning',
    async (line) => {
      const volume = await openLines('@1000+1=a', line, '@1001+1=b', 'END');
      expect(filesOf(volume)).toEqual({ '/a': 'a' });
      expect(messages(volume)).toEqual([
        expect.stringMatching(/^warning .*byte 127.*ends the list/),
      ]);
    },
  );

  test('a line that is cut off is no entry', async () => {
    const volume = await openTrivialFs(deviceOf(`${HEAD}@1+0=a\n@2+0=long-na`));
    expect(volume.readdir('/')).toEqual(['a']);
    expect(messages(volume)).toEqual([expect.stringContaining('truncated')]);
  });

  test.each([
    ['', 'EFORMAT', /signature/],
    [HEAD.replace('80a', '80b'), 'EFORMAT', /signature/],
    [HEAD.replaceAll('\n', '\r\n'), 'EFORMAT', /CR LF/],
    [HEAD.replace('=3', '=4'), 'EVERSION', /version 4/],
    [HEAD.replace('=3', '=2'), 'EVERSION', /version 2/],
    [HEAD.replace('=3', '=03'), 'EFORMAT', /version "03"/],
    [HEAD.replace(UUID, 'x'), 'EFORMAT', /"x" is not a UUID/],
    [HEAD.replace('LABEL=\n', 'END\n'), 'EFORMAT', /LABEL= line/],
    [HEAD.slice(0, 90), 'EFORMAT', /UUID= line .* truncated/],
  ])('bad header %# is refused', async (text, code, message) => {
    await expect(openTrivialFs(deviceOf(text))).rejects.toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
  });
});

describe('names', () => {
  test('the first match wins, hidden names stay hidden, and directories are implied', async () => {
    const volume = await openLines(
      ...['@1000+2=d/e/a = b', '@1002+2=x', '@1004+2=x', '@1000+2=link'],
      ...['@1000+2=/p', '@1006+2=d//p', '@1006+2=d/', '@1006+2=', 'END'],
    );
    expect(filesOf(volume)).toEqual({ '/d/e/a = b': 'ab', '/link': 'ab', '/x': 'cd' });
    expect(volume.stat('link')).toMatchObject({ nlink: 2, ino: volume.stat('d/e/a = b').ino });
    expect(volume.info()).toMatchObject({
      files: 3,
      directories: 2,
      hiddenEntries: 5,
      problems: [],
    });
    expect(volume.entries()[2]).toEqual({ name: 'x', offset: 1004, size: 2, state: 'shadowed' });
  });

  test('names are bytes', async () => {
    const volume = await openLines('@1000+1=\xff', '@1001+1=\xc3\xa9', '@1002+1=\t\r', 'END');
    expect(Object.entries(filesOf(volume))).toEqual([
      ['/\t\r', 'c'],
      ['/é', 'b'],
      ['/\udcff', 'a'],
    ]);
  });

  test('a name that cannot be a path is reported, and hides no other', async () => {
    const bad = ['../up', 'a/./b', 'nul\0', 'f/below', 'd', 'n'.repeat(4096)];
    const names = ['f', 'd/x', ...bad, `${'q/'.repeat(2047)}z`];
    const lines = names.map((name, index) => `@${index + 1}+0=${name}\n`);
    const volume = await openTrivialFs(deviceOf(`${HEAD}${lines.join('')}END\n`));
    expect(volume.readdir('/')).toEqual(['d', 'f', 'q']);
    expect(volume.exists(names.at(-1)!)).toBe(true);
    expect(messages(volume)).toEqual(bad.map(() => expect.stringMatching(/^warning .*left out/)));
  });

  test('empty files are links only if they share an offset other than 0', async () => {
    const volume = await openLines('@0+0=a', '@0+0=b', '@7+0=c', '@7+0=d', '@99999+0=e', 'END');
    expect(volume.list('/').map(({ nlink }) => nlink)).toEqual([1, 1, 2, 2, 1]);
    expect(new Set(volume.list('/').map(({ ino }) => ino)).size).toBe(4);
    expect([volume.readFile('e', 'utf8'), messages(volume)]).toEqual(['', []]);
  });
});

test("the format author's volumes open without a warning", async () => {
  const generated = await openTrivialFs(sample('reference-gen.tfs'));
  expect(generated.info()).toMatchObject({ label: 'boot data', files: 5, problems: [] });
  expect(generated.readFile('boot/state', 'utf8')).toBe('slot=b\n'.padEnd(64));
  const blank = await openTrivialFs(sample('reference-blank.img'));
  expect(blank.info()).toMatchObject({ files: 0, hiddenEntries: 1, problems: [] });
});

describe('damage', () => {
  const lines = ['@1000+3=ok', '@1003+6=a', '@1005+1=b', '@1008+2=c', '@10+5=meta', '@1020+7=cut'];

  test('verify names each entry that overlaps or runs past the end', async () => {
    const volume = await openLines(...lines, `@${'9'.repeat(400)}+1=far`, 'END');
    const { ok, problems } = await volume.verify();
    expect(ok).toBe(false);
    expect(problems.map(({ message }) => message)).toEqual([
      'v.tfs, byte 138: "b" (1 bytes at 1005) overlaps "a" (6 bytes at 1003).',
      'v.tfs, byte 148: "c" (2 bytes at 1008) overlaps "a" (6 bytes at 1003).',
      expect.stringMatching(/"meta" .* overlaps the metadata/),
      expect.stringMatching(/"cut" .* past the end of the volume, which has 1026 bytes/),
      expect.stringMatching(/"far" .* past the end/),
    ]);
    expect(volume.readFile('ok', 'utf8')).toBe('abc');
    expect(failure(() => volume.readFile('cut'))).toMatch(/^ECORRUPT .*past the end/);
  });

  test('no write reaches a neighbour, the metadata or the end', async () => {
    const device = handMade([...lines, 'END']);
    const before = textOf(device);
    const volume = await openTrivialFs(device);
    for (const name of ['a', 'b', 'c', 'meta', 'cut']) {
      expect(failure(() => volume.write(name, Uint8Array.of(1), 0))).toMatch(/^ECORRUPT/);
    }
    expect(textOf(device)).toBe(before);
  });

  test('recover keeps what is whole, with its name, links and keys', async () => {
    const extra = ['@1000+3=\xff', '@1012+2=/secret', '@1014+1=cut', 'END'];
    const from = handMade(['Vendor=\xfe', ...lines, ...extra]);
    const to = new MemoryDevice();
    expect((await trivialFsFormat.recover(from, to, {})).files).toBe(6);
    const volume = await openTrivialFs(to);
    expect(volume.info()).toMatchObject({ uuid: UUID, keys: { Vendor: '\udcfe' }, problems: [] });
    expect(filesOf(volume)).toMatchObject({ '/a': 'defghi', '/b': 'f', '/\udcff': 'abc' });
    expect([volume.stat('ok').nlink, volume.exists('cut')]).toEqual([2, false]);
    expect(textOf(to)).toMatch(/\+2=\/secret\n/);
  });

  test('a report stays short, and warnings do not crowd out an error', async () => {
    const text = `${HEAD}${'@1+0=..\n'.repeat(5000)}@99999+1=cut\nEND\n`;
    const { problems } = await trivialFsFormat.verify(deviceOf(text), {});
    expect(problems).toHaveLength(1002);
    expect(problems.slice(-2).map(({ message }) => message)).toEqual([
      expect.stringContaining('"cut"'),
      expect.stringContaining('4000 more'),
    ]);
  });

  test('any mangled volume is refused by name, or is mapped without a gap and recovers', async () => {
    const random = new SeededRandom(1);
    const original = textOf(sample('reference-gen.tfs'));
    let opened = 0;
    for (let round = 0; round < 400; round++) {
      const text = [...original];
      for (let n = 0; n < 3; n++)
        text[100 + random.below(170)] = random.pick([...'09@+=/.\n\0\xff']);
      const device = deviceOf(text.join('').slice(0, 200 + random.below(900)));
      const volume = await openTrivialFs(device).catch((e) => void expect(e.code).toBe('EFORMAT'));
      if (!volume) continue;
      opened++;
      const end = volume.regions().reduce((at, r) => (r.offset === at ? at + r.size : NaN), 0);
      expect(end).toBe(device.size);
      const to = new MemoryDevice();
      await trivialFsFormat.recover(device, to, {});
      expect((await trivialFsFormat.verify(to, {})).ok).toBe(true);
    }
    expect(opened).toBeGreaterThan(200);
  });
});

describe('large volumes', () => {
  test.each([
    ['END\n', 0],
    ['', 0],
    ['', 0x78],
  ])('opening reads little past a list that ends in %j and bytes of %d', async (last, fill) => {
    const device = endless(`${HEAD}@${2 ** 33}+${2 ** 34}=big\n${last}`, fill);
    const volume = await openTrivialFs(device, { readOnly: true });
    expect(device.bytesRead).toBeLessThan(8192);
    expect(volume.locate('big')).toEqual([{ offset: 2 ** 33, size: 2 ** 34 }]);
    expect(volume.read('big', new Uint8Array(10), 2 ** 34 - 4)).toBe(4);
  });

  test('metadata without end stops at the limit', async () => {
    const device = endless(`${HEAD}@1+0=`, 0x78);
    await expect(openTrivialFs(device)).rejects.toMatchObject({ code: 'ELIMIT' });
    expect(device.bytesRead).toBeLessThan(65 * MIB);
  });
});

test('a volume is found by its UUID or label, among devices of any kind', () => {
  const labelled = (label, uuid) =>
    deviceOf(HEAD.replace('LABEL=', `LABEL=${label}`).replace(UUID, uuid));
  const other = UUID.replace('5f', 'aa');
  const [boot, data] = [labelled('boot', other), labelled('Data 1', UUID)];
  const devices = [deviceOf('junk'), deviceOf(HEAD.replace('=3', '=9')), boot, data];
  expect(findTrivialFs(devices, { uuid: UUID.toUpperCase() })).toBe(data);
  expect(findTrivialFs(devices, { label: 'boot' })).toBe(boot);
  expect(findTrivialFs(devices, { label: 'data 1' })).toBeUndefined();
  expect(findTrivialFs(devices, { label: 'boot', uuid: UUID })).toBeUndefined();
  expect(failure(() => findTrivialFs(devices, {}))).toMatch(/^EINVAL/);
});
