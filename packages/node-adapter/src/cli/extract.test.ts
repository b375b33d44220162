import * as fs from 'node:fs';
import { resolve } from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import { file, tarOf } from '@offshoot/core/tar/test-support/tars.ts';
import { bytesOf, imageOf } from '@offshoot/core/tcow/test-support/images.ts';
import {
  failure,
  lines,
  output,
  run,
  startInFolder,
  treeOf,
  write,
} from './test-support/in-process.ts';

beforeEach(startInFolder);

const PACKINGS: [string, (members: any[]) => Uint8Array][] = [
  ['a tar', tarOf],
  ['a TCOW image', (members) => bytesOf(imageOf([tarOf(members)]))],
];

test.each(PACKINGS)('no name or link in %s leads out of the folder', async (_, pack) => {
  const source = resolve('source');
  write(
    'image',
    pack([
      file('../source/climbed', 'x'),
      file(`${source}/absolute`, 'x'),
      { name: 'door', type: 'symlink', linkName: source },
      file('door/through', 'x'),
      { name: 'hard', type: 'hardlink', linkName: '../source/empty' },
      file('hard', 'x'),
      file('good', 'good'),
    ]),
  );
  const before = treeOf('source');
  await run(['extract', 'image', 'out']);
  expect(treeOf('source')).toEqual(before);
  expect(fs.readdirSync('.').sort()).toEqual(['image', 'out', 'source']);
  expect(treeOf('out').good).toBe('good');
});

test('links that are in the folder already are replaced, and not written through', async () => {
  write('image', tarOf([file('bin/data', 'x'), file('soft', 'x'), file('hard', 'x')]));
  fs.mkdirSync('out');
  fs.symlinkSync('../source/bin', 'out/bin');
  fs.symlinkSync('../source/empty', 'out/soft');
  fs.linkSync('source/empty', 'out/hard');
  const before = treeOf('source');
  await output('extract', 'image', 'out');
  expect(treeOf('source')).toEqual(before);
  expect(treeOf('out')).toEqual({ bin: 'folder', 'bin/data': 'x', soft: 'x', hard: 'x' });
});

test('an entry that cannot be written is named, and the others are written', async () => {
  const tar = tarOf([
    file('image', 'x'),
    file('n'.repeat(300), 'x'),
    file('source', 'x'),
    file('z', 'z'),
  ]);
  expect(await failure('extract', write('image', tar), '.')).toMatch(
    /^1 .*image itself.*too long.*directory is in its place.*3 files/s,
  );
  expect([fs.readFileSync('image').equals(tar), fs.readFileSync('z', 'utf8')]).toEqual([true, 'z']);
});

test('modes, times and links come out, but no setuid bit and no device', async () => {
  write(
    'image',
    tarOf([
      { name: 'sealed', type: 'directory', mode: 0o555, mtimeMs: 1e12 },
      { ...file('sealed/run', 'x'), mode: 0o4700, mtimeMs: 1.5e12 },
      { name: 'again', type: 'hardlink', linkName: 'sealed/run' },
      { name: 'soft', type: 'symlink', linkName: 'sealed/run' },
      { name: 'null', type: 'character-device', deviceMajor: 1, deviceMinor: 3 },
    ]),
  );
  expect(await failure('extract', 'image', 'out')).toMatch(
    /^0 warning: \/null is a character-device/,
  );
  expect(fs.statSync('out/soft')).toMatchObject({ mode: 0o100700, nlink: 2, mtimeMs: 1.5e12 });
  expect([fs.statSync('out/sealed').mode & 0o700, fs.statSync('out/sealed').mtimeMs]).toEqual([
    0o500, 1e12,
  ]);
  fs.chmodSync('out/sealed', 0o700);
});

test('a part is picked and its prefix stripped by whole names', async () => {
  write('image', tarOf([file('a/b/one', '1'), file('a/bc/two', '2'), file('three', '3')]));
  await output('extract', 'image', 'part', '-p', 'a/b');
  await output('extract', 'image', 'stripped', '-p', '/a/b', '--strip-prefix', 'a/b/');
  expect(treeOf('part')).toEqual({ a: 'folder', 'a/b': 'folder', 'a/b/one': '1' });
  expect(treeOf('stripped')).toEqual({ one: '1' });
  expect(
    await lines('extract', 'image', 'dry', '-p', 'a', '--strip-prefix', 'a/b', '--dry-run'),
  ).toEqual(['Would extract /a/b/one to dry/one', 'Would extract /a/bc/two to dry/a/bc/two']);
  expect(await failure('extract', 'image', 'dry', '-p', 'none')).toMatch(/^3 /);
  expect(fs.existsSync('dry')).toBe(false);
});

test('names, labels and content cannot drive a terminal, and a name can be typed as printed', async () => {
  const text = 'a\x1b[2J\x9b\r\nb\u202e';
  const stray = Buffer.from('stray\xff', 'latin1');
  write(
    'image',
    tarOf([
      file(text, text),
      file(stray, 'stray'),
      { name: 'link', type: 'symlink', linkName: text },
    ]),
  );
  await output('convert', 'image', 'a.tcow', '--label', text);
  const commands = [
    ['ls'],
    ['ls', '-L'],
    ['ls', '--json'],
    ['stat', 'link'],
    ['info'],
    ['layers'],
    ['diff'],
    ['diff', '-u'],
    ['cat', 'link'],
    ['extract', 'out', '--dry-run'],
  ];
  for (const [command = '', ...rest] of commands) {
    const { stdout } = await run([command, 'a.tcow', ...rest], { isTTY: true });
    expect(stdout).toContain('a\\u001b[2J');
    expect(stdout).not.toMatch(/(?![\n\t])[\p{Cc}\u202e]/u);
  }
  const [first = '', , last = ''] = await lines('ls', 'a.tcow');
  expect([await output('cat', 'a.tcow', first), await output('cat', 'a.tcow', last)]).toEqual([
    text,
    'stray',
  ]);
  await output('extract', 'a.tcow', 'out');
  expect(fs.readFileSync(Buffer.concat([Buffer.from('out/'), stray]), 'utf8')).toBe('stray');
});
