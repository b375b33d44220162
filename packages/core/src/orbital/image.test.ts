import { afterEach, describe, expect, test, vi } from 'vitest';
import { MemoryDevice } from '../device/memory-device.ts';
import { SeededRandom } from '../testing/seeded-random.ts';
import { isOrbital } from './detect.ts';
import { openOrbital, type Orbital } from './index.ts';
import {
  bytesOf,
  codeOf,
  newImage,
  noise,
  openCopy,
  WatchedDevice,
} from './test-support/images.ts';

afterEach(() => void vi.useRealTimers());

describe('snapshots and branches', () => {
  test('a rollback restores content and metadata, is logged, and stores nothing', async () => {
    const { image } = await newImage();
    image.writeFile('/a', noise(1, 50_000), { mode: 0o640, uid: 5 });
    image.setAttribute('/a', 'origin', 'mail');
    const before = image.stat('/a');
    const snapshot = image.createSnapshot('first');
    image.writeFile('/a', 'other');
    image.chown('/a', 6, 6);
    image.setAttribute('/a', 'origin', undefined);
    expect(image.attributes('/a').size).toBe(0);
    const { objects } = image.info();
    image.rollback(snapshot.id);
    expect(image.stat('/a')).toEqual(before);
    expect([...image.attributes('/a')]).toEqual([['origin', new TextEncoder().encode('mail')]]);
    expect(image.info().objects).toBe(objects);
    expect(image.log({ limit: 1 })).toMatchObject([
      {
        type: 'SnapshotRestore',
        payload: { id: 1, root: snapshot.root, snapshotSequence: snapshot.sequence },
      },
    ]);
  });

  test("a snapshot's id is never used again, even after a collection", async () => {
    const { image, device } = await newImage();
    image.deleteSnapshot(image.createSnapshot().id);
    await image.compact();
    expect((await openCopy(device)).image.createSnapshot().id).toBe(2);
  });

  test('history tells what each version did to a path', async () => {
    const { image } = await newImage();
    const { history } = image;
    for (const content of ['1', '1', '2', undefined]) {
      if (content) image.writeFile('/a', content);
      else image.unlink('/a');
      history.snapshot(content);
    }
    const revisions = history.revisions('a').map(({ versionId, kind }) => `${versionId} ${kind}`);
    expect(revisions).toEqual(['1 added', '3 changed', '4 deleted']);
    expect(history.versions().map(({ label }) => label)).toEqual(['1', '1', '2', '']);
    history.rollback(3);
    expect(history.diff(1)).toMatchObject([{ path: '/a', kind: 'changed' }]);
  });

  test('the same entries give the same root, in any order and after any detour', async () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    const { image } = await newImage();
    for (const count of [32, 33, 600]) {
      const names = Array.from({ length: count + 300 }, (_, at) => `/n${at}`);
      const [plain, detour] = [
        image.createBranch(`plain ${count}`),
        image.createBranch(`detour ${count}`),
      ];
      for (const name of names.slice(0, count)) plain.writeFile(name, name);
      for (const name of new SeededRandom(count).shuffled(names)) detour.writeFile(name, name);
      image.seal(`detour ${count}`);
      expect(image.diff({ branch: `plain ${count}` }, { branch: `detour ${count}` })).toHaveLength(
        300,
      );
      for (const name of names.slice(count)) detour.unlink(name);
      expect(image.seal(`detour ${count}`)).toBe(image.seal(`plain ${count}`));
    }
  });

  test('a view ends with what it shows', async () => {
    const { image } = await newImage();
    const views = [
      image.createBranch('b'),
      image.at(image.seal()),
      image.at({ snapshot: image.createSnapshot().id }),
    ];
    image.deleteBranch('b');
    image.deleteSnapshot(1);
    expect(image.retainRoots(new Set())).toBe(1);
    expect(views.map((view) => codeOf(() => view.readdir('/')))).toEqual([
      'ENOENT',
      'ENOENT',
      'ENOENT',
    ]);
  });

  test('renames can nest a tree deeper than a path can reach', async () => {
    const { image, device } = await newImage();
    image.batch(() => {
      image.mkdir('/a');
      for (let depth = 0; depth < 6000; depth++) {
        image.mkdir('/b');
        image.rename('/a', '/b/a');
        image.rename('/b', '/a');
      }
    });
    await image.compact();
    const { image: again } = await openCopy(device);
    expect(again.info().directories).toBe(6001);
    expect(again.contentHash()).toHaveLength(64);
  }, 30_000);
});

test.each<[string, (image: Orbital) => unknown]>([
  ['ENOENT', (image) => image.readFile('/missing')],
  ['EEXIST', (image) => image.mkdir('/dir')],
  ['ENOTDIR', (image) => image.writeFile('/dir/file/below', '')],
  ['EISDIR', (image) => image.readFile('/dir')],
  ['EACCES', (image) => image.as({ uid: 1, gid: 1 }).unlink('/dir/file')],
  ['ENOTEMPTY', (image) => image.rmdir('/dir')],
  ['EINVAL', (image) => image.writeFile('/a\0b', '')],
  ['ENOSPC', (image) => image.writeFile('/large', noise(1, 200_000))],
  ['ENOTSUP', (image) => image.link('/dir/file', '/second')],
  ['ELIMIT', (image) => image.setAttribute('/dir', 'a', new Uint8Array(65_536))],
  ['EINVAL', (image) => image.setAttribute('/dir', '', 'x')],
  ['EEXIST', (image) => image.createBranch('main')],
  ['EINVAL', (image) => image.createBranch('')],
  ['ENOENT', (image) => image.createBranch('b', 'ab'.repeat(32))],
  ['EINVAL', (image) => image.at('not a hash')],
  ['EINVAL', (image) => image.at({} as never)],
  ['ENOENT', (image) => image.resetBranch('missing')],
  ['ENOENT', (image) => image.seal('missing')],
  ['EBUSY', (image) => image.deleteBranch('main')],
  ['ENOENT', (image) => image.rollback(9)],
  ['ENOENT', (image) => image.deleteSnapshot(9)],
  ['EBUSY', (image) => image.graft('/', { branch: 'main' }, '/dir/file')],
  ['ENOENT', (image) => image.graft('/x/y', { branch: 'main' }, '/missing')],
  ['EROFS', (image) => image.at({ branch: 'main' }).setAttribute('/dir', 'a', 'b')],
  ['EINVAL', (image) => image.batch(() => image.close())],
  ['EINVAL', (image) => image.log({ limit: -1 })],
])('%s leaves no trace: %s', async (code, act) => {
  const { image, device } = await newImage({ maxBytes: 200_000 });
  image.writeFile('/dir/file', 'x', { recursive: true });
  const state = () => ({ ...image.info(), caches: undefined, size: device.size });
  const before = state();
  expect(codeOf(() => act(image))).toBe(code);
  expect(state()).toEqual(before);
});

describe('opening', () => {
  test('a device that holds something else is never formatted', async () => {
    for (const bytes of [noise(1, 10_000), new Uint8Array(4096), Uint8Array.of(0)]) {
      const device = new WatchedDevice(bytes);
      expect(isOrbital(device)).toBe(false);
      await expect(openOrbital(device)).rejects.toMatchObject({ code: 'EFORMAT' });
      expect(device.calls.writes).toBe(0);
    }
  });

  test('a later version is refused as such', async () => {
    const bytes = bytesOf((await newImage()).device);
    bytes[8] = bytes[1024 + 8] = 2;
    await expect(openCopy(bytes)).rejects.toMatchObject({ code: 'EVERSION' });
  });

  test.each([
    { maxBytes: 5 },
    { durability: 'none' },
    { cacheBytes: -1 },
    { user: { uid: -1, gid: 0 } },
  ])('refuses %j before it formats', async (options) => {
    const device = new MemoryDevice();
    await expect(openOrbital(device, options as never)).rejects.toMatchObject({ code: 'EINVAL' });
    expect(device.size).toBe(0);
  });

  test('read-only refuses every change, and an empty device has no files', async () => {
    const device = new WatchedDevice();
    const image = await openOrbital(device, { readOnly: true });
    expect(image.readdir('/')).toEqual([]);
    const changes = [
      () => image.mkdir('/a'),
      () => image.seal(),
      () => image.createBranch('b'),
      () => image.compactInSteps().next(),
    ];
    expect(changes.map(codeOf)).toEqual(['EROFS', 'EROFS', 'EROFS', 'EROFS']);
    image.close();
    expect(device.size).toBe(0);
    expect(codeOf(() => image.readdir('/'))).toBe('ECLOSED');
  });
});

test('a frozen copy stays as it was through writes and a collection', async () => {
  const { image, device } = await newImage();
  image.writeFile('/a', noise(1, 100_000));
  const [frozen, wanted] = [image.freeze(), bytesOf(device)];
  image.writeFile('/a', noise(2, 5000));
  await image.compact();
  const copy = new Uint8Array(frozen.size);
  for (let at = 0; at < copy.length; at += 5000) frozen.read(copy.subarray(at, at + 5000), at);
  expect(Buffer.compare(copy, wanted)).toBe(0);
  frozen.close();
  expect(codeOf(() => frozen.read(copy, 0))).toBe('ECLOSED');
});

test('the block map covers the image, and `locate` points at the bytes', async () => {
  const { image, device } = await newImage();
  const content = noise(1, 300_000);
  image.writeFile('/a', content);
  image.createSnapshot();
  image.unlink('/a');
  const regions = image.regions();
  expect(regions.map(({ offset, size }) => offset + size)).toEqual([
    ...regions.slice(1).map(({ offset }) => offset),
    device.size,
  ]);
  expect(new Set(regions.map(({ kind }) => kind))).toEqual(
    new Set(['header', 'content', 'log', 'index', 'free']),
  );
  const parts = image
    .locate('/a', 1)
    .map(({ offset, size }) => bytesOf(device).subarray(offset, offset + size));
  expect(Buffer.compare(Buffer.concat(parts), content)).toBe(0);
});

test('the caches are bounded, and count their hits', async () => {
  const { image, device } = await newImage({ cacheBytes: 100_000 });
  for (let at = 0; at < 200; at++) image.writeFile(`/${at}`, noise(at, 1000));
  image.seal();
  for (let at = 0; at < 200; at++) image.readFile(`/${at}`);
  const before = image.info().caches;
  expect(device.during(() => image.readFile('/199')).reads).toBe(0);
  const after = image.info().caches;
  expect([after.paths.hits - before.paths.hits, after.blocks.hits - before.blocks.hits]).toEqual([
    1, 1,
  ]);
  const all = Object.values(after);
  expect(all.every(({ usedBytes, misses }) => usedBytes > 0 && misses > 0)).toBe(true);
  expect(all.reduce((sum, { usedBytes }) => sum + usedBytes, 0)).toBeLessThanOrEqual(100_000);
});
