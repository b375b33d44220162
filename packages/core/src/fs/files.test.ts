import * as nodeFs from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { execFileSync } from 'node:child_process';
import git from 'isomorphic-git';
import { describe, expect, onTestFinished, test } from 'vitest';
import { MIB } from '../base/limits.ts';
import { SeededRandom } from '../testing/seeded-random.ts';
import { FILE_READS, FILE_WRITES } from './file-calls.ts';
import { createFiles } from './files-client.ts';
import { MemoryFileSystem } from './memory-file-system.ts';

/** Everything is cloned on the way, as between a page and its worker. */
function remoteFiles(host = new MemoryFileSystem(), log: string[] = []) {
  const over = (table) => async (name, args) => {
    if (table === FILE_WRITES) log.push(name);
    return structuredClone(table[name](host, ...structuredClone(args)));
  };
  return createFiles({ read: over(FILE_READS), write: over(FILE_WRITES) });
}

async function scratch() {
  const folder = await nodeFs.realpath(await nodeFs.mkdtemp(`${tmpdir()}/offshoot-test-`));
  onTestFinished(() => nodeFs.rm(folder, { recursive: true }));
  return folder;
}

const code = (call) =>
  call.then(
    () => 'ok',
    (error) => error.code,
  );
const ENCODINGS = [
  'utf8',
  'UTF-8',
  'utf16le',
  'ucs2',
  'latin1',
  'binary',
  'ascii',
  'base64',
  'base64url',
  'hex',
];
const FLAGS = ['r', 'rs', 'r+', 'w', 'wx', 'w+', 'wx+', 'a', 'ax', 'a+', 'as+'];

/** Each runs on `node:fs/promises` and on ours, below `d`, and must yield the same. */
const SCRIPTS: Record<string, (fs: any, d: string) => AsyncGenerator> = {
  async *encodings(fs, d) {
    for (const encoding of ENCODINGS) {
      await fs.writeFile(`${d}/a`, new SeededRandom(1).bytes(20_003));
      yield await fs.readFile(`${d}/a`, { encoding });
      const texts = /64|hex/.test(encoding)
        ? ['00fFa', 'ab-_ +/\nQ', 'QQ==', 'abzz12', '']
        : ['\ufeffé世😀'];
      for (const text of texts) {
        await fs.writeFile(`${d}/a`, text, encoding);
        yield [...(await fs.readFile(`${d}/a`))];
      }
    }
  },
  async *'views and pieces'(fs, d) {
    const { buffer } = Uint8Array.from({ length: 16 }, (_, at) => at);
    const views = [
      new Uint8Array(buffer, 3, 2),
      new DataView(buffer, 5, 3),
      new Uint16Array(buffer, 2, 2),
      Buffer.from('pooled'),
    ];
    for (const data of [...views, ['é', views[0]], new Blob(['a', 'b']).stream()])
      await fs.appendFile(`${d}/a`, data);
    yield [...(await fs.readFile(`${d}/a`))];
  },
  async *flags(fs, d) {
    for (const flag of FLAGS) {
      for (const name of ['old', 'new']) {
        const reset = () =>
          fs.rm(`${d}/new`, { force: true }).then(() => fs.writeFile(`${d}/old`, 'hello'));
        const text = () => fs.readFile(`${d}/${name}`, 'utf8').catch((error) => error.code);
        await reset();
        yield [flag, await code(fs.writeFile(`${d}/${name}`, 'XY', { flag })), await text()];
        await reset();
        const handle = await fs.open(`${d}/${name}`, flag).catch((error) => error.code);
        if (typeof handle === 'string') yield [flag, handle];
        else {
          yield [flag, await code(handle.write('Z')), await code(handle.read()), await text()];
          await handle.close();
        }
      }
    }
  },
  async *handles(fs, d) {
    const handle = await fs.open(`${d}/a`, 'w+');
    yield (await handle.write('héllo wörld')).bytesWritten;
    await handle.write(Uint8Array.of(1, 2, 3, 4), 1, 2, 3);
    await handle.write(Uint8Array.of(5, 6, 7), { offset: 1 });
    await handle.write('ff', 20, 'hex');
    await handle.writeFile('!');
    const into = new Uint8Array(12).fill(9);
    yield (await handle.read(into.subarray(2), 1, 3, 2)).bytesRead;
    yield (await handle.read({ buffer: into, offset: 8, length: 2 })).bytesRead;
    yield [[...into], await handle.readFile('hex'), (await handle.read()).bytesRead];
    await handle.truncate(18);
    await handle.sync();
    yield (await handle.stat()).size;
    await handle.close();
    yield [await code(handle.stat()), await fs.readFile(`${d}/a`, 'hex')];
  },
  async *'stats and directories'(fs, d) {
    yield (await fs.mkdir(`${d}/a/b`, { recursive: true })).slice(d.length);
    yield [await fs.mkdir(`${d}/a/b`, { recursive: true }), await fs.mkdir(`${d}/c`, 0o700)];
    await fs.writeFile(`${d}/a/b/f`, 'abc', { mode: 0o777 });
    await fs.symlink('b/f', `${d}/a/l`);
    await fs.utimes(`${d}/a/l`, 5, new Date(1_700_000_000_500));
    await fs.lutimes(`${d}/a/l`, 1, 2);
    const [file, link, folder] = [
      await fs.stat(`${d}/a/l`),
      await fs.lstat(`${d}/a/l`),
      await fs.stat(`${d}/c`),
    ];
    yield [file.mode, file.size, file.mtime, file.atimeMs, link.mode, link.mtimeMs, folder.mode];
    yield [file, link, folder].map((s) => [
      s.isFile(),
      s.isDirectory(),
      s.isSymbolicLink(),
      s.isFIFO(),
    ]);
    yield (await fs.readdir(d, { recursive: true })).sort();
    const entries = await fs.readdir(`${d}/a`, { recursive: true, withFileTypes: true });
    yield entries.map((e) => `${e.parentPath.slice(d.length)} ${e.name} ${e.isFile()}`).sort();
    yield [...(await fs.readlink(`${d}/a/l`, 'buffer'))];
    await fs.chmod(`${d}/a/l`, '644');
    yield [
      await code(fs.access(`${d}/a/l`, 6)),
      await code(fs.access(`${d}/a/l`, 1)),
      await code(fs.access(`${d}/x`)),
    ];
    yield (await fs.mkdtemp(`${d}/t-`)).length - d.length;
    yield [
      await code(fs.rmdir(`${d}/a`)),
      await code(fs.rm(`${d}/a`, { recursive: true })),
      await code(fs.stat(`${d}/a`)),
    ];
  },
  async *copies(fs, d) {
    await fs.mkdir(`${d}/a/skip`, { recursive: true });
    await fs.writeFile(`${d}/a/f`, 'new', { mode: 0o700 });
    await fs.utimes(`${d}/a/f`, 7, 7);
    await fs.symlink('f', `${d}/a/l`);
    await fs.writeFile(`${d}/old`, 'older');
    yield [
      await code(fs.copyFile(`${d}/a/f`, `${d}/old`, 1)),
      await code(fs.copyFile(`${d}/a/f`, `${d}/a/l`)),
    ];
    await fs.cp(`${d}/a/f`, `${d}/old`, { force: false });
    yield await fs.readFile(`${d}/old`, 'utf8');
    await fs.copyFile(`${d}/a/l`, `${d}/old`);
    yield [await fs.readFile(`${d}/old`, 'utf8'), (await fs.stat(`${d}/old`)).mode];
    const filter = async (from) => !from.endsWith('skip');
    await fs.cp(`${d}/a`, `${d}/x/y`, {
      recursive: true,
      filter,
      preserveTimestamps: true,
      verbatimSymlinks: true,
    });
    await fs.cp(`${d}/a`, `${d}/z`, { recursive: true, dereference: true });
    yield (await fs.readdir(d, { recursive: true })).sort();
    yield [
      (await fs.stat(`${d}/x/y/f`)).mtimeMs,
      await fs.readlink(`${d}/x/y/l`),
      (await fs.lstat(`${d}/z/l`)).mode,
    ];
    const refused = [
      ['a', 'b', {}],
      ['a', 'a/in', { recursive: true }],
      ['a', 'old', { recursive: true }],
      ['old', 'old', {}],
      ['a/f', 'old', { force: false, errorOnExist: true }],
    ];
    for (const [from, to, options] of refused)
      yield (await code(fs.cp(`${d}/${from}`, `${d}/${to}`, options))) === 'ok';
  },
};

describe.runIf(process.platform === 'linux')('does what node:fs/promises does', () => {
  test.each(Object.keys(SCRIPTS))('with %s', async (name) => {
    const oldMask = process.umask(0o022);
    onTestFinished(() => void process.umask(oldMask));
    const [ours, theirs]: unknown[][] = [[], []];
    const files = remoteFiles();
    await files.mkdir('/d');
    for await (const item of SCRIPTS[name]!(files, '/d')) ours!.push(item);
    for await (const item of SCRIPTS[name]!(nodeFs, await scratch())) theirs!.push(item);
    expect(ours).toEqual(theirs);
  });
});

test('bad input is a rejection with a code, and changes nothing', async () => {
  const files: any = remoteFiles();
  await files.writeFile('/a', 'kept');
  await expect(files.readFile('/b')).rejects.toMatchObject({ code: 'ENOENT', path: '/b' });
  const calls = [
    ...[undefined, null, 5, {}, [1, 2]].map((data) => files.writeFile('/a', data)),
    files.writeFile('/a', 'x', 'utf9'),
    files.writeFile('/a', 'x', { mode: 'rwx' }),
    files.open('/a', 577),
    files.readFile(),
    files.list(5),
    files.readRange('/a', -1, 1),
    files.utimes('/a', new Date(NaN), 0),
    files.rm('/x/..', { recursive: true }).catch(() => files.cp('/a', '/a')),
  ];
  expect(await Promise.all(calls.map(code))).toEqual(calls.map(() => 'EINVAL'));
  expect(await code(files.writeFile('/a', 'x', { signal: AbortSignal.abort() }))).toBe('ECANCELED');
  expect(await files.readFile('/a', 'utf8')).toBe('kept');
});

test('calls take effect in the order they are made, with the bytes as they were', async () => {
  const files = remoteFiles();
  const bytes = Uint8Array.of(97);
  const calls = [
    files.mkdir('/d'),
    files.writeFile('/d/a', bytes),
    files.appendFile('/d/a', 'b'),
    files.rename('/d', '/e'),
  ];
  bytes.fill(0);
  expect(await files.readFile('/e/a', 'utf8')).toBe('ab');
  await Promise.all(calls);
  const handle = await files.open('/f', 'w');
  await Promise.all([handle.write('1'), handle.write('2'), handle.close()]);
  expect(await files.readFile('/f', 'utf8')).toBe('12');
});

test('a large file streams both ways in few calls, and reading writes nothing', async () => {
  const log: string[] = [];
  const files = remoteFiles(undefined, log);
  const content = Buffer.from(new SeededRandom(2).bytes(2 * MIB + 5));
  const writer = files.writeStream('/a').getWriter();
  for (let at = 0; at < content.length; at += 4096)
    await writer.write(content.subarray(at, at + 4096));
  await writer.close();
  const read = async (range?) =>
    Buffer.from(await new Response(files.readStream('/a', range)).arrayBuffer());
  expect(content.equals(await read())).toBe(true);
  expect(content.subarray(7, MIB + 7).equals(await read({ start: 7, end: MIB + 6 }))).toBe(true);
  await (await files.open('/a')).read();
  expect(await files.list('/')).toMatchObject([{ path: '/a', name: 'a', size: content.length }]);
  expect(log).toHaveLength(3);
  await files.writeFile('/a', new Blob([]));
  expect(await read()).toHaveLength(0);
});

test('isomorphic-git commits, branches and checks out, and git accepts the result', async () => {
  const fs = remoteFiles();
  const repository = { fs, dir: '/work', author: { name: 'Test', email: 'test@example.com' } };
  await git.init({ ...repository, defaultBranch: 'main' });
  await fs.writeFile('/work/src/é.sh', 'one', { recursive: true, mode: 0o755 });
  await fs.symlink('src/é.sh', '/work/link');
  await git.add({ ...repository, filepath: '.' });
  await git.commit({ ...repository, message: 'First' });
  await git.branch({ ...repository, ref: 'other', checkout: true });
  await fs.writeFile('/work/src/é.sh', 'second');
  await fs.unlink('/work/link');
  expect(await git.statusMatrix(repository)).toEqual([
    ['link', 1, 0, 1],
    ['src/é.sh', 1, 2, 1],
  ]);
  await git.add({ ...repository, filepath: 'src' });
  await git.remove({ ...repository, filepath: 'link' });
  await git.commit({ ...repository, message: 'Second' });
  await git.checkout({ ...repository, ref: 'main' });
  expect(await fs.readFile('/work/link', 'utf8')).toBe('one');

  const folder = await scratch();
  for (const { path, type } of await fs.list('/work/.git', { recursive: true })) {
    const to = folder + path.slice('/work/.git'.length);
    await (type === 'file' ? nodeFs.writeFile(to, await fs.readFile(path)) : nodeFs.mkdir(to));
  }
  const run = (...args) =>
    execFileSync('git', [`--git-dir=${folder}`, ...args], { encoding: 'utf8' });
  run('fsck', '--strict');
  expect(run('ls-tree', '-r', 'main').match(/^\d+/gm)).toEqual(['120000', '100755']);
});

test('cp refuses to follow links that multiply a tree, or that go round', async () => {
  const fs = remoteFiles();
  for (let level = 0; level <= 30; level++) await fs.mkdir(`/${level}`);
  for (let level = 0; level < 30; level++) {
    for (const name of ['a', 'b']) await fs.symlink(`../${level + 1}`, `/${level}/${name}`);
  }
  const copy = (from) => fs.cp(from, '/out/copy', { recursive: true, dereference: true });
  await expect(copy('/0')).rejects.toMatchObject({ code: 'ELIMIT' });
  expect(await fs.exists('/out')).toBe(false);
  await copy('/27');
  expect(await fs.readdir('/out/copy', { recursive: true })).toHaveLength(2 + 4 + 8);
  await fs.symlink('/29', '/30/back');
  await expect(copy('/27')).rejects.toMatchObject({ code: 'ELOOP' });
});
