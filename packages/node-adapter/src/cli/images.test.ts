import * as fs from 'node:fs';
import { gzipSync } from 'node:zlib';
import { beforeEach, describe, expect, test } from 'vitest';
import { openDevice } from '../file-device.ts';
import {
  BINARY,
  failure,
  json,
  lines,
  output,
  run,
  startInFolder,
  TEXT_NAME,
  treeOf,
  write,
} from './test-support/in-process.ts';
import { shell } from './test-support/program.ts';

const FORMATS = {
  'a.tcow': 'tcow',
  'a.tfs': 'trivialfs',
  'a.db': 'agentfs',
  'a.orb': 'orbital',
  'a.tar': 'tar',
};
const WRITABLE = ['a.tcow', 'a.tfs', 'a.db', 'a.orb'];
const PATHS = ['/bin/data', `/${TEXT_NAME}`, '/empty'];

beforeEach(startInFolder);

describe.each(Object.entries(FORMATS))('%s', (image, format) => {
  test.each(['plain', 'gzipped'])(
    'is read by its content, %s, and reading changes nothing',
    async (packing) => {
      await output('convert', 'source', image);
      const bytes = fs.readFileSync(image);
      write('in/any-name', packing === 'plain' ? bytes : gzipSync(bytes));
      const before = treeOf('in');
      expect(await json('info', 'in/any-name')).toMatchObject({
        format,
        files: 3,
        contentBytes: 70_008,
      });
      expect(await output('info', 'in/any-name')).toMatch(/^Files +3$/m);
      expect(await lines('ls', 'in/any-name')).toEqual(PATHS);
      expect(await lines('ls', 'in/any-name', '-d')).toEqual(['/bin', '/docs']);
      expect(await output('ls', '-L', 'in/any-name', 'bin/')).toMatch(
        /^file .* 70000 .*\/bin\/data\n$/m,
      );
      expect(await json('stat', 'in/any-name', 'bin/data')).toMatchObject({
        path: '/bin/data',
        size: 70_000,
      });
      expect((await run(['cat', 'in/any-name', 'bin/data'])).bytes.equals(BINARY)).toBe(true);
      expect(await output('diff', 'in/any-name', 'source')).toBe('');
      expect(await json('verify', 'in/any-name')).toEqual({ ok: true, problems: [] });
      await output('recover', 'in/any-name', 'saved');
      await output('extract', 'saved', 'out');
      expect(treeOf('out')).toEqual(treeOf('source'));
      expect(treeOf('in')).toEqual(before);
    },
  );

  test('converts to every format, and never over a file', async () => {
    await output('convert', 'source', image);
    for (const other of Object.keys(FORMATS)) {
      await output('convert', image, `from-${other}`);
      expect(await output('diff', `from-${other}`, 'source')).toBe('');
    }
    const before = treeOf('.');
    expect(await failure('convert', 'source', image)).toMatch(/^1 .*exists already/);
    expect(await failure('recover', image, image)).toMatch(/^1 .*exists already/);
    expect(await failure('cat', image, 'nothing')).toBe(`3 error: ${image} has no /nothing.\n`);
    expect(await failure('ls', image, 'empty/below')).toMatch(/^3 /);
    expect(await failure('cat', image, 'bin')).toMatch(/^1 .*directory/);
    expect(treeOf('.')).toEqual(before);
  });
});

describe.each(WRITABLE)('changing %s', (image) => {
  test('insert makes it, adds and replaces, and delete removes', async () => {
    await output('insert', image, 'a/one', write('text', 'first'));
    await output('insert', image, '/a/b/two', 'source/bin/data');
    await output('insert', image, 'a/one', write('text', 'second, and longer'));
    await output('insert', image, 'three', 'text');
    expect(await output('cat', image, 'a/one')).toBe('second, and longer');
    expect(await failure('insert', image, 'a', 'text')).toMatch(/^1 .*EISDIR/);
    expect(await failure('insert', image, 'three/x', 'text')).toMatch(/^1 .*not a directory/);
    expect(await failure('delete', image, 'a')).toMatch(/^1 .*--recursive/);
    expect(await failure('delete', image, 'none')).toMatch(/^3 /);
    await output('delete', image, 'three');
    await output('delete', '-r', image, 'a/b');
    expect(await lines('ls', image)).toEqual(['/a/one']);
    expect(await json('verify', image)).toEqual({ ok: true, problems: [] });
    expect(fs.readdirSync('.').sort()).toEqual([image, 'source', 'text']);
  });

  test('a dry run, a cancelled run and a second writer change nothing', async () => {
    await output('convert', 'source', image);
    const before = treeOf('.');
    expect(await output('insert', '--dry-run', image, 'new', 'source/empty')).toMatch(
      /^Would insert/,
    );
    expect(await output('insert', '--dry-run', `new-${image}`, 'new', 'source/empty')).toMatch(
      /new image/,
    );
    expect(await output('delete', '--dry-run', image, 'empty')).toMatch(/^Would delete/);
    const cancelled = await run(['convert', 'source', `new-${image}`], {
      signal: AbortSignal.abort(),
    });
    expect(cancelled.stderr).toMatch(/cancelled/);
    const writer = await openDevice(image);
    expect(await failure('delete', image, 'empty')).toMatch(/^1 .*open for writing/);
    writer.close();
    expect(treeOf('.')).toEqual(before);
  });
});

test('convert says what the target cannot hold, and does not take in its own output', async () => {
  fs.mkdirSync('source/hollow');
  fs.symlinkSync('nowhere', 'source/dangling');
  const { stderr } = await run(['convert', 'source', 'source/a.tfs']);
  expect(stderr).toMatch(/warning: .*hollow/);
  expect(stderr).toMatch(/warning: .*dangling/);
  expect(await lines('ls', 'source/a.tfs')).toEqual(PATHS);
});

test('what is no image, or cannot do a thing, is named', async () => {
  await output('convert', 'source', 'a.tar');
  write('a.tcow.gz', gzipSync('TCOW'));
  const before = treeOf('.');
  expect(await failure('ls', 'source/bin/data')).toMatch(/^2 .*magic number/);
  expect(await failure('info', 'source/empty')).toMatch(/^2 .*is empty/);
  expect(await failure('insert', 'source/bin/data', 'a', 'source/empty')).toMatch(/^2 /);
  expect(await failure('ls', 'source')).toMatch(/^2 .*folder/);
  expect(await failure('ls', 'nothing.tcow')).toMatch(/^3 /);
  expect(await failure('convert', 'source', 'a.zip')).toMatch(/^1 .*--format/);
  expect(await failure('convert', 'source', 'b.tcow', '--align', '8')).toMatch(/^1 .*TrivialFS/);
  expect(await failure('delete', 'a.tar', 'empty')).toMatch(/^1 .*only be read/);
  expect(await failure('snapshot', 'a.tcow.gz')).toMatch(/^1 .*gzipped/);
  expect(await failure('layers', 'a.tar')).toMatch(/^1 .*a tar, which has no layers/);
  expect(await failure('kv', 'a.tar')).toMatch(/^1 .*needs an AgentFS/);
  expect(treeOf('.')).toEqual(before);
});

test('TrivialFS volumes are laid out as asked, written in place, and found', async () => {
  const uuid = '5f0c7d1e-3b1a-4c57-9a55-0d6f2f6b8a10';
  const layout = ['--align', '512', '--reserve', 'empty=100', '--variable', '--key', 'BOARD=b2'];
  await output('convert', 'source', 'a.tfs', '--uuid', uuid, '--label', 'boot', ...layout);
  await output('convert', 'source', 'b.tfs', '--label', 'spare');
  const { ino, size } = fs.statSync('a.tfs');
  expect(fs.readFileSync('a.tfs').indexOf('one\ntwo') % 512).toBe(0);
  expect(await json('info', 'a.tfs')).toMatchObject({ uuid, label: 'boot', keys: { BOARD: 'b2' } });
  await output('insert', 'a.tfs', 'empty', write('text', 'grown'), '--variable');
  await output('insert', 'a.tfs', TEXT_NAME, 'text', '--pad');
  expect(await output('cat', 'a.tfs', 'empty', '--variable')).toBe('grown');
  expect(await output('cat', 'a.tfs', TEXT_NAME)).toBe('grown\0\0\0');
  expect(await failure('insert', 'a.tfs', 'empty', 'source/bin/data', '--pad')).toMatch(
    /^1 .*do not fit/,
  );
  expect(fs.statSync('a.tfs')).toMatchObject({ ino, size });
  await output('delete', 'a.tfs', 'bin/data');
  expect(await lines('find', '.', '--uuid', uuid.toUpperCase())).toEqual(['a.tfs']);
  expect(await json('find', 'a.tfs', 'b.tfs', '--label', 'spare')).toMatchObject([
    { path: 'b.tfs' },
  ]);
  expect(await failure('find', '.', '--label', 'other')).toMatch(/^3 /);
});

test('the built program inserts from standard input', () => {
  const sh = shell();
  for (const image of ['a.tcow', 'a.db']) {
    expect(sh.pipe('piped é', 'insert', image, 'note')).toMatchObject({ status: 0, stderr: '' });
    expect(sh.output('cat', image, 'note')).toBe('piped é');
  }
});
