import { describe, expect, test } from 'vitest';
import { finish } from '../../base/steps.ts';
import { MemoryDevice } from '../../device/memory-device.ts';
import { copyTree } from '../../fs/copy.ts';
import { diffTrees } from '../../fs/diff.ts';
import { MemoryFileSystem } from '../../fs/memory-file-system.ts';
import { isWithin } from '../../fs/path.ts';
import { walk } from '../../fs/walk.ts';
import { createTcow, openTcow } from '../../tcow/index.ts';
import { CrashingVolume } from '../../testing/crashing-volume.ts';
import {
  fileSystemConformance,
  readOnlyFileSystemConformance,
} from '../../testing/file-system-conformance.ts';
import { describeTree, expectSameTree } from '../../testing/file-tree.ts';
import {
  applyFileOperation,
  applyToBoth,
  randomFileOperation,
} from '../../testing/random-file-operations.ts';
import { SeededRandom } from '../../testing/seeded-random.ts';
import { buildTrivialFs, openTrivialFs } from '../../trivialfs/index.ts';
import { openAgentFs, openOverlay } from '../index.ts';
import {
  bytesOf,
  codeOf,
  create,
  deviceOf,
  exported,
  openEdited,
  openIn,
} from '../test-support/databases.ts';

const SEEDS = Array.from({ length: Number(process.env.AGENTFS_SEEDS ?? 4) }, (_, seed) => seed);

function project(files: any = new MemoryFileSystem()) {
  for (const path of ['/src/a', '/src/b', '/src/lib/c', '/readme']) {
    files.writeFile(path, `old ${path}`, { recursive: true });
  }
  return files;
}

const kindsOf = (changes) => changes.map(({ kind, path }) => `${kind} ${path}`);

async function over(base) {
  const delta = await create();
  return { base, delta, overlay: openOverlay(base, delta) };
}

async function overCopy(files) {
  const base = await create();
  finish(copyTree(files, base));
  return (await over(base)).overlay;
}

describe.each([
  ['over nothing', fileSystemConformance(async () => (await over(new MemoryFileSystem())).overlay)],
  ['with all in the base', readOnlyFileSystemConformance(overCopy)],
])('an overlay %s', (_, cases) => {
  for (const { name, run } of cases) test(name, run);
});

test.each(SEEDS)('random calls match a model, and commit makes them (seed %i)', async (seed) => {
  const random = new SeededRandom(seed);
  let volume = new CrashingVolume({ seed });
  let delta = await openIn(volume);
  const model = new MemoryFileSystem(delta.capabilities);
  const base = seed % 2 === 0 ? await create() : new MemoryFileSystem(delta.capabilities);
  const next = () => randomFileOperation(random, model, { maxBytes: 6000 });
  for (let step = 0; step < 120; step++) applyToBoth(model, base, next());

  for (let round = 0; round < 3; round++) {
    const untouched = [...walk(base)];
    let overlay = openOverlay(base, delta);
    for (let step = 1; step <= 50; step++) {
      applyToBoth(model, overlay, next());
      if (step % 5 === 0) expectSameTree(overlay, model);
    }
    const inos = () => Array.from(walk(overlay), ({ stat }) => stat.ino);
    const before = inos();
    expect(new Set(before).size).toBe(new Set(Array.from(walk(model), (e) => e.stat.ino)).size);
    overlay = openOverlay(base, (delta = await openIn((volume = volume.reboot()))));
    expectSameTree(overlay, model);
    expect(inos()).toEqual(before);
    expect([...walk(base)]).toEqual(untouched);
    expect((await delta.verify()).problems).toEqual([]);

    // The plain diff lists all below a deleted directory, and no directory's own mode.
    const changes = overlay.changes();
    const gone = changes.filter(({ type }) => type !== 'directory').map(({ path }) => path);
    const wanted = finish(diffTrees(base, model)).filter(
      ({ path }) => !gone.some((above) => above !== path && isWithin(path, above)),
    );
    const isMode = ({ path, kind, type }) =>
      kind === 'changed' && type === 'directory' && base.lstat(path).type === type;
    expect(kindsOf(changes.filter((change) => !isMode(change)))).toEqual(kindsOf(wanted));

    overlay.commit();
    expectSameTree(base, model);
    expectSameTree(overlay, model);
    expect([overlay.changes(), delta.readdir('/')]).toEqual([[], []]);
  }
});

describe('faults of other overlays', () => {
  test('a deleted base file stays deleted after reopening (agentfs 270)', async () => {
    const [base, volume] = [project(), new CrashingVolume({ seed: 1 })];
    const overlay = openOverlay(base, await openIn(volume));
    overlay.unlink('/readme');
    overlay.appendFile('/src/a', 'copied up first');
    overlay.unlink('/src/a');
    const reopened = openOverlay(base, await openIn(volume.reboot()));
    expect([reopened.readdir('/'), reopened.readdir('/src')]).toEqual([['src'], ['b', 'lib']]);
    expect([reopened.exists('/readme'), reopened.exists('/src/a')]).toEqual([false, false]);
  });

  test('renaming onto a deleted name shows no old files (fuse-overlayfs 271)', async () => {
    const { overlay } = await over(project());
    overlay.rm('/src', { recursive: true });
    overlay.writeFile('/new/lib/d', 'new');
    overlay.rename('/new', '/src');
    expect(Array.from(walk(overlay, '/src'), ({ path }) => path)).toEqual([
      '/src/lib',
      '/src/lib/d',
    ]);
    expect(overlay.exists('/src/lib/c')).toBe(false);
  });

  test('a remade directory is empty (fuse-overlayfs 354)', async () => {
    const { overlay, delta } = await over(project());
    overlay.rm('/src', { recursive: true });
    overlay.mkdir('/src/lib', { recursive: true });
    expect([overlay.readdir('/src'), overlay.readdir('/src/lib')]).toEqual([['lib'], []]);
    expect(
      (await delta.query('SELECT path, parent_path FROM fs_whiteout ORDER BY 1')).rows,
    ).toEqual([
      ['/src/a', '/src'],
      ['/src/b', '/src'],
      ['/src/lib/c', '/src/lib'],
    ]);
  });

  test("writing changes none of the base's metadata (zen-fs/core 295)", async () => {
    const { base, overlay } = await over(project());
    const before = [base.stat('/'), ...walk(base)];
    overlay.appendFile('/src/a', '!');
    overlay.chmod('/readme', 0o600);
    overlay.chmod('/', 0o700);
    overlay.utimes('/src', 1, 2);
    overlay.link('/src/b', '/b');
    expect([base.stat('/'), ...walk(base)]).toEqual(before);
  });
});

test('an inode keeps its number and its times through copy-up and renaming', async () => {
  const { base, overlay } = await over(project());
  const [file, directory] = [base.stat('/src/lib/c'), base.stat('/src')];
  overlay.chmod('/src/lib/c', 0o600);
  expect(overlay.stat('/src').mtimeMs).toBeCloseTo(directory.mtimeMs, 2);
  overlay.rename('/src', '/moved');
  expect(overlay.stat('/moved/lib/c').ino).toBe(file.ino);
  expect(overlay.stat('/moved/lib/c').mtimeMs).toBeCloseTo(file.mtimeMs, 2);
  expect(overlay.stat('/moved').ino).toBe(directory.ino);
});

test('a delta tells its changes without the base, and discarding keeps its keys', async () => {
  const { base, delta, overlay } = await over(project());
  delta.kv.set('kept', true);
  overlay.rename('/src/a', '/src/z');
  overlay.rm('/readme');
  overlay.writeFile('/readme', 'remade');
  overlay.rm('/src/lib', { recursive: true });
  const changes = ['changed /readme', 'deleted /src/a', 'deleted /src/lib', 'added /src/z'];
  expect([kindsOf(overlay.changes()), kindsOf(delta.changes())]).toEqual([changes, changes]);
  expect(delta.summary()).toMatchObject({ isOverlay: true, whiteouts: 2 });
  overlay.discard();
  expectSameTree(overlay, base);
  expect([delta.changes(), delta.kv.get('kept')]).toEqual([[], true]);
  expect(project(await create()).changes()).toEqual([]);
});

test("the Rust SDK's whiteouts, which have no parent_path, are read and written", async () => {
  const delta = await openEdited(
    exported(await create()),
    `DROP TABLE fs_whiteout; CREATE TABLE fs_whiteout (path TEXT PRIMARY KEY, created_at INTEGER);
     INSERT INTO fs_whiteout VALUES ('/src/lib', 1), ('/src/lib/c', 1), ('/../outside', 1);`,
  );
  expect(kindsOf(delta.changes())).toEqual(['deleted /src/lib']);
  const overlay = openOverlay(project(), delta);
  overlay.unlink('/src/a');
  expect(overlay.readdir('/src')).toEqual(['b']);
});

test('a TrivialFS base takes a commit only of what it can hold', async () => {
  const device = new MemoryDevice();
  await buildTrivialFs(device, project());
  const locked = await over(await openTrivialFs(device, { readOnly: true }));
  locked.overlay.writeFile('/src/new', 'new');
  expect(codeOf(() => locked.overlay.commit())).toBe('EROFS');
  expect(locked.overlay.readdir('/src')).toEqual(['a', 'b', 'lib', 'new']);

  const { base, overlay } = await over(await openTrivialFs(device));
  overlay.write('/readme', Buffer.from('NEW'), 0);
  overlay.writeFile('/z', 'no room');
  const before = bytesOf(device);
  expect(codeOf(() => overlay.commit())).toBe('ENOTSUP');
  expect(bytesOf(device).equals(before)).toBe(true);
  overlay.unlink('/z');
  overlay.commit();
  expect(base.readFile('/readme', 'utf8')).toBe('NEW /readme');
});

test('a commit to a TCOW base is durable before the delta is emptied', async () => {
  const device = new MemoryDevice();
  const { overlay } = await over(await createTcow(device, { from: project() }));
  overlay.rename('/src', '/lib');
  overlay.commit();
  const reopened = await openTcow(deviceOf(bytesOf(device)));
  expect(reopened.readFile('/lib/lib/c', 'utf8')).toBe('old /src/lib/c');
  expect(reopened.exists('/src')).toBe(false);
});

test('a crash during a commit leaves the overlay showing the same files', async () => {
  for (let operation = 0; ; operation++) {
    const volume = new CrashingVolume({ seed: operation });
    const open = async (from) => {
      const [device, wal] = [
        await from.open('base', { create: true }),
        await from.open('base-wal', { create: true }),
      ];
      const base = await openAgentFs(device, { wal });
      return { base, overlay: openOverlay(base, await openIn(from)) };
    };
    const { base, overlay } = await open(volume);
    project(base);
    const random = new SeededRandom(2);
    for (let step = 0; step < 30; step++) {
      applyFileOperation(overlay, randomFileOperation(random, overlay));
    }
    const shown = describeTree(overlay);
    volume.crashAt(volume.operations + operation);
    codeOf(() => overlay.commit());
    const after = await open(volume.reboot());
    expect(describeTree(after.overlay)).toEqual(shown);
    after.overlay.commit();
    expect(describeTree(after.base)).toEqual(shown);
    if (!volume.crashed) return;
  }
});

test('overlays stack, and their inode numbers stay apart', async () => {
  const { overlay: lower } = await over(project());
  const { overlay: upper } = await over(lower);
  lower.writeFile('/one', '1');
  upper.writeFile('/two', '2');
  expect(upper.stat('/one').ino).not.toBe(upper.stat('/two').ino);
  upper.commit();
  expect(kindsOf(lower.changes())).toEqual(['added /one', 'added /two']);
});
