import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { encodeHeader } from './encode-header.ts';
import { readTar } from './read-tar.ts';
import { file, gnuTar, hasGnuTar, list, scratchFolder, tarOf } from './test-support/tars.ts';

const DEEP = `${'d'.repeat(90)}/${'e'.repeat(90)}`;
const LONG = `${'é'.repeat(110)}.txt`;
const NINE_GIB = 9 * 2 ** 30;

describe.runIf(hasGnuTar)('GNU tar reads what we write', () => {
  test('files, folders and links, with their modes and times', () => {
    const content = Buffer.alloc(2_500_001, 'content');
    const notUtf8 = Buffer.from(`${'x'.repeat(120)}\xff`, 'latin1');
    const tar = tarOf([
      { name: 'empty', type: 'directory', mode: 0o750 },
      { ...file(DEEP, content), mode: 0o755, mtimeMs: 1_700_000_000_250 },
      file(LONG, 'long'),
      file(notUtf8, 'bytes'),
      { name: 'soft', type: 'symlink', linkName: LONG },
      { name: 'hard', type: 'hardlink', linkName: DEEP },
    ]);
    const out = scratchFolder();
    gnuTar(['-xpf', '-', '-C', out], tar);
    expect(fs.statSync(join(out, 'empty')).mode).toBe(0o40750);
    expect(fs.readFileSync(join(out, DEEP)).equals(content)).toBe(true);
    expect(fs.statSync(join(out, 'hard'))).toMatchObject({
      nlink: 2,
      mode: 0o100755,
      mtimeMs: 1_700_000_000_250,
    });
    expect(fs.readFileSync(join(out, 'soft'), 'utf8')).toBe('long');
    expect(fs.readFileSync(Buffer.concat([Buffer.from(`${out}/`), notUtf8]), 'utf8')).toBe('bytes');
  });

  test('devices, owners and times that ustar cannot hold', () => {
    const tar = tarOf([
      {
        name: 'null',
        type: 'character-device',
        deviceMajor: 1,
        deviceMinor: 3,
        userName: 'u'.repeat(40),
      },
      { name: 'disk', type: 'block-device', deviceMajor: 8, uid: 3_000_000, gid: 7 },
      { name: 'pipe', type: 'fifo', mtimeMs: -86_400_000, userName: 'ann', groupName: 'staff' },
    ]);
    expect(
      String(gnuTar(['-tvf', '-'], tar))
        .replace(/ +/g, ' ')
        .split('\n'),
    ).toEqual([
      `crw-r--r-- ${'u'.repeat(40)}/0 1,3 1970-01-01 00:00 null`,
      'brw-r--r-- 3000000/7 8,0 1970-01-01 00:00 disk',
      'prw-r--r-- ann/staff 0 1969-12-31 00:00 pipe',
      '',
    ]);
  });

  test('a file past 8 GiB, which we read back too', () => {
    const path = join(scratchFolder(), 'big.tar');
    const header = encodeHeader({ name: 'big', size: NINE_GIB });
    const rest = tarOf([file('after', 'x')]);
    const descriptor = fs.openSync(path, 'w+');
    fs.writeSync(descriptor, header);
    fs.writeSync(descriptor, rest, 0, rest.length, header.length + NINE_GIB);
    const device = {
      size: fs.statSync(path).size,
      read: (into: Uint8Array, at: number) => fs.readSync(descriptor, into, 0, into.length, at),
    };
    const sizes = [...readTar(device, { name: path })].map((entry) => entry.size);
    fs.closeSync(descriptor);
    expect(sizes).toEqual([NINE_GIB, 1]);
    expect(String(gnuTar(['-tvf', path]))).toMatch(/ 9663676416 .* big\n.* after\n$/);
  });
});

describe.runIf(hasGnuTar)('we read what GNU tar writes', () => {
  function tarOfTree(name: string, ...options: string[]) {
    const folder = scratchFolder();
    fs.mkdirSync(join(folder, name, '..'), { recursive: true });
    fs.mkdirSync(join(folder, 'dir'));
    fs.writeFileSync(join(folder, name), 'content');
    fs.chmodSync(join(folder, name), 0o4751);
    fs.utimesSync(join(folder, name), 0, 1_700_000_000.5);
    fs.writeFileSync(join(folder, 'first'), '');
    fs.linkSync(join(folder, 'first'), join(folder, 'hard'));
    fs.symlinkSync(name === DEEP ? 'first' : name, join(folder, 'soft'));
    return gnuTar([...options, '-cf', '-', '-C', folder, name, 'dir', 'first', 'hard', 'soft']);
  }

  test.each([
    ['v7', 'short'],
    ['ustar', DEEP],
    ['oldgnu', LONG],
    ['gnu', LONG],
    ['pax', LONG],
  ])('the %s format', (format, name) => {
    const tar = tarOfTree(name, `--format=${format}`, '--owner=ann:1000');
    const entries = list(tar);
    expect(entries.map((e) => [e.type, e.path, String(Buffer.from(e.linkName))])).toEqual([
      ['file', name, ''],
      ['directory', 'dir/', ''],
      ['file', 'first', ''],
      ['hardlink', 'hard', 'first'],
      ['symlink', 'soft', name === DEEP ? 'first' : name],
    ]);
    const { contentAt, size } = entries[0]!;
    expect(String(tar.subarray(contentAt, contentAt + size))).toBe('content');
    expect(entries[0]).toMatchObject({
      headerAt: 0,
      mode: 0o4751,
      uid: 1000,
      userName: format === 'v7' ? '' : 'ann',
      mtimeMs: format === 'pax' ? 1_700_000_000_500 : 1_700_000_000_000,
    });
  });

  test('base-256 numbers, and a volume label', () => {
    const tar = tarOfTree('a', '--format=gnu', '--owner=:3000000', '--mtime=@-86400', '--label=L');
    expect(list(tar)[0]).toMatchObject({ path: 'a', uid: 3_000_000, mtimeMs: -86_400_000 });
  });

  test('a global header holds for every member', () => {
    const tar = tarOfTree('a', '--format=pax', '--pax-option=uname=everyone,comment=hello');
    for (const { userName, attributes } of list(tar)) {
      expect([userName, String(Buffer.from(attributes.get('comment')!))]).toEqual([
        'everyone',
        'hello',
      ]);
    }
  });

  test.each(['gnu', 'pax'])('a sparse file in the %s format is reported, not misread', (format) => {
    const folder = scratchFolder();
    const descriptor = fs.openSync(join(folder, 'holes'), 'w');
    for (let i = 1; i <= 40; i++) fs.writeSync(descriptor, 'x', i * 65_536);
    fs.closeSync(descriptor);
    fs.writeFileSync(join(folder, 'plain'), 'x');
    const tar = gnuTar([`--format=${format}`, '-Scf', '-', '-C', folder, 'holes', 'plain']);
    const problems: string[] = [];
    const entries = list(tar, { onProblem: ({ message }) => problems.push(message) });
    expect(entries.map(({ path }) => path)).toEqual(['plain']);
    expect(problems).toEqual([expect.stringMatching(/sparse/)]);
  });
});
