import { execFileSync } from 'node:child_process';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { concatBytes, toUtf8 } from '../base/bytes.ts';
import { MIB } from '../base/limits.ts';
import { finish, runSteps } from '../base/steps.ts';
import { readRange } from '../device/device.ts';
import { MemoryDevice } from '../device/memory-device.ts';
import { writeTar } from '../tar/write-tar.ts';
import { expectSameTree, readOnlyFileSystemConformance } from '../testing/index.ts';
import { SeededRandom } from '../testing/seeded-random.ts';
import { contentOf } from './content.ts';
import { gunzip, isGzip } from './gunzip.ts';
import { MemoryFileSystem } from './memory-file-system.ts';
import { openSourceList } from './source-list.ts';
import { tarFormat } from './tar-image.ts';
import { walk } from './walk.ts';
import { writeTreeTar } from './write-tree-tar.ts';

const deviceOf = (...parts: Uint8Array[]) => new MemoryDevice(concatBytes(parts));
const file = (name, text) => ({
  name,
  size: text.length,
  read: (into, at) => deviceOf(toUtf8(text)).read(into, at),
});
const paths = (files) => [...walk(files)].map(({ path }) => path);

describe.each([
  ['a tar', (files) => tarFormat.open(deviceOf(...writeTreeTar(files)), {})],
  [
    'a list of sources',
    (files) =>
      openSourceList(
        [...walk(files)]
          .filter(({ stat }) => stat.type === 'file')
          .map(({ path, stat }) => ({
            path: path.slice(1),
            content: contentOf(files, path, stat.size),
          })),
      ),
  ],
])('%s', (_, build) => {
  for (const { name, run } of readOnlyFileSystemConformance(build)) test(name, run);
});

test('a list of sources refuses names that clash or climb', () => {
  for (const names of [['a', './a'], ['a', 'a/b'], ['a/b', 'a'], ['../a'], ['']]) {
    expect(() => openSourceList(names.map((path) => ({ path, content: deviceOf() })))).toThrow(
      'EINVAL',
    );
  }
});

test('every type of entry goes through a tar, and the system tar reads it', async () => {
  const files = new MemoryFileSystem();
  files.writeFile(`/d/${'long'.repeat(50)}\udcff`, 'bytes', {
    recursive: true,
    mode: 0o4750,
    uid: 5,
  });
  files.writeFile('/d/a', 'linked', { mtimeMs: 86_400_900 });
  files.link('/d/a', '/hard');
  files.symlink('d/a', '/soft');
  files.mknod('/tty', { type: 'character-device', rdev: 0x100401 });
  files.mknod('/socket', { type: 'socket' });
  const device = new MemoryDevice();
  const report = await tarFormat.build(device, files, {});
  expect(report).toMatchObject({ entries: 6, bytes: 11, losses: [{ path: '/socket' }] });
  files.unlink('/socket');
  const image = await tarFormat.open(device, {});
  expectSameTree(image, files);
  expect(image.stat('/hard').mtimeMs).toBe(86_400_000);
  const [{ offset, size }] = image.locate('/hard') as any;
  expect(readRange(device, offset, size)).toEqual(toUtf8('linked'));
  const end = image
    .regions()
    .reduce((at, region) => (region.offset === at ? at + region.size : NaN), 0);
  expect(end).toBe(device.size);
  const listing = execFileSync('tar', ['-tvf', '-'], {
    input: readRange(device, 0, device.size),
    stdio: 'pipe',
  }).toString();
  expect(listing).toMatch(/hard link to d\/a[^]*soft -> d\/a[^]*4, ?257/);
  expect(paths(await tarFormat.open(deviceOf(...writeTreeTar(files, { path: 'd/' })), {}))[0]).toBe(
    '/a',
  );
});

test('bad members are reported and hide no good ones, and the last of a name wins', async () => {
  const members: any[] = [
    { name: './', type: 'directory' },
    file('a', 'old'),
    file('../up', 'x'),
    { name: 'link', type: 'symlink', linkName: '/etc' },
    file('link/inside', 'x'),
    { name: 'hard', type: 'hardlink', linkName: 'missing' },
    file('/absolute/b', 'b'),
    file('./a', 'new'),
    file('cut', 'x'.repeat(3000)),
  ];
  const device = new MemoryDevice(concatBytes([...writeTar(members)]).slice(0, -2000));
  const image = await tarFormat.open(device, { name: 'x.tar' });
  expect(paths(image)).toEqual(['/a', '/absolute', '/absolute/b', '/link']);
  expect(image.readFile('/a', 'utf8')).toBe('new');
  expect(image.info()).toMatchObject({ files: 3, directories: 1, contentBytes: 4 });
  const { problems } = await image.verify();
  expect(problems.map(({ message }) => message).join('\n')).toMatch(
    /"\.\."[^]*no directory[^]*no earlier file[^]*cut short/,
  );
  const saved = new MemoryDevice();
  expect((await tarFormat.recover(device, saved, {})).files).toBe(3);
  expect(await tarFormat.verify(saved, {})).toEqual({ ok: true, problems: [] });
  await expect(tarFormat.open(deviceOf(toUtf8('text')), {})).rejects.toMatchObject({
    code: 'EFORMAT',
  });
});

describe('gunzip', () => {
  const content = new SeededRandom(3).bytes(100_000).map((byte) => byte & 31);
  const packed = gzipSync(content);
  const unpack = (parts, options = {}) => {
    const into = new MemoryDevice();
    finish(gunzip(deviceOf(...parts), into, options));
    return Buffer.from(readRange(into, 0, into.size));
  };

  test('joins members, and takes padding of any length', () => {
    expect([isGzip(deviceOf(packed)), isGzip(deviceOf(content))]).toEqual([true, false]);
    expect(unpack([packed, gzipSync(''), packed]).equals(concatBytes([content, content]))).toBe(
      true,
    );
    expect(unpack([gzipSync('')])).toHaveLength(0);
    for (const length of [1, 3, 4, 20, 10_240])
      expect(unpack([packed, new Uint8Array(length)]).equals(content)).toBe(true);
  });

  test('finds a changed byte, a cut and an endless header', () => {
    const flipped = (at) => packed.map((byte, index) => (index === at ? byte ^ 4 : byte));
    const endless = [Uint8Array.of(31, 139, 8, 8), new Uint8Array(2 * MIB).fill(65)];
    const cuts = [3, 10, 5000, -9, -8, -1].flatMap((end) => [
      [packed.subarray(0, end)],
      [packed, packed.subarray(0, end)],
    ]);
    const flips = [500, 30_000, packed.length - 6].flatMap((at) => [
      [flipped(at)],
      [flipped(at), packed],
    ]);
    for (const parts of [...cuts, ...flips, endless]) {
      expect(() => unpack(parts)).toThrow(expect.objectContaining({ code: 'ECORRUPT' }));
    }
  });

  test('stops at its bound, and when it is cancelled', async () => {
    const bomb = deviceOf(...Array(40).fill(gzipSync(new Uint8Array(8 * MIB))));
    let end = 0;
    const sink: any = { write: (bytes, at) => (end = at + bytes.length) };
    const signal = AbortSignal.timeout(1);
    await expect(runSteps(gunzip(bomb, sink), { signal })).rejects.toMatchObject({
      code: 'ECANCELED',
    });
    expect(() => finish(gunzip(bomb, sink, { maxBytes: 20 * MIB }))).toThrow(
      'more than 20971520 bytes',
    );
    expect(end).toBeLessThanOrEqual(20 * MIB);
  });
});
