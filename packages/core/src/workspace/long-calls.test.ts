import { expect, test } from 'vitest';
import { MemoryDevice } from '../device/memory-device.ts';
import { MemoryVolume } from '../device/memory-volume.ts';
import { buildImage } from '../inspect/fill-image.ts';
import { openImageHost } from '../inspect/image-host.ts';
import { inspect } from '../inspect/inspect.ts';
import { createImageClient } from '../protocol/image-client.ts';
import { imageService } from '../protocol/image-operations.ts';
import { connectLocally, localPort } from '../protocol/local.ts';
import { CrashingVolume } from '../testing/crashing-volume.ts';
import { unpackArchive } from './archive.ts';
import { openWorkspaceHost } from './host.ts';

const platform = { persistent: false, openBlob: () => new MemoryDevice() };
const open = async (volume = new MemoryVolume(), options = {}) =>
  connectLocally(await openWorkspaceHost(volume, { ...platform, ...options }));
const bytesOf = async (stream) => new Uint8Array(await new Response(stream).arrayBuffer());
const large = (seed) =>
  new Uint8Array(Uint32Array.from({ length: 600_000 }, (_, at) => at * seed).buffer);

async function begun(stream) {
  const reader = stream.getReader();
  const pieces = [(await reader.read()).value];
  return async () => {
    for (let next = await reader.read(); !next.done; next = await reader.read())
      pieces.push(next.value);
    return bytesOf(new Blob(pieces).stream());
  };
}

test("exporting a context's files writes nothing, and later writes do not show in it", async () => {
  const volume = new CrashingVolume({ seed: 1 });
  const workspace = await open(volume);
  const chat = await workspace.createContext();
  await chat.files.writeFile('/a', large(1));
  await chat.files.writeFile('/b', 'old');
  const { operations } = volume;
  const finish = await begun(workspace.exportFiles({ contextId: chat.id }));
  expect(volume.operations).toBe(operations);
  await chat.files.writeFile('/b', 'new');
  await chat.delete();
  await workspace.compact();
  expect((await inspect(await finish())).readFile('/b', 'utf8')).toBe('old');
});

test("an export of a turn's files that a compaction erases fails as a conflict, not as damage", async () => {
  const workspace = await open(undefined, { cacheBytes: 0 });
  const chat = await workspace.createContext();
  await chat.files.writeFile('/a', large(1));
  await chat.files.writeFile('/b', large(3));
  const finish = await begun(workspace.exportFiles((await chat.append('turn')).id));
  await chat.delete();
  await workspace.compact();
  await expect(finish().then(() => 'finished')).rejects.toMatchObject({ code: 'ECONFLICT' });
});

test('a workspace on a full disk can still be exported', async () => {
  const disk = new CrashingVolume({ seed: 1 });
  let count = 0;
  const openScratch = () => disk.open(`scratch-${count++}`, { create: true });
  const workspace = await open(disk, { openScratch });
  await workspace.kv.set('theme', 'dark');
  disk.quotaBytes = disk.usedBytes;
  const copy = new MemoryVolume();
  await unpackArchive(new MemoryDevice(await bytesOf(workspace.export())), copy);
  expect(await (await open(copy)).kv.get('theme')).toBe('dark');
});

test('a dry run creates nothing, and works on a read-only workspace', async () => {
  const volume = new MemoryVolume();
  const workspace = await open(volume);
  const [ours, theirs] = [await workspace.createContext(), await workspace.createContext()];
  await ours.apply({ contextId: theirs.id }, { dryRun: true });
  expect(await volume.list()).not.toContain('offshoot/files.orb');
  await theirs.files.writeFile('/a', 'a');
  await workspace.close();
  const reader = await (await open(volume.asReadOnly())).context(ours.id);
  const report = await reader.apply({ contextId: theirs.id }, { dryRun: true });
  expect(report).toMatchObject({ applied: false, changes: [{ path: '/a' }] });
  await expect(reader.apply({ contextId: theirs.id })).rejects.toMatchObject({ code: 'EROFS' });
});

test('a call that waits behind other long work is cancelled at once, and never runs', async () => {
  const host = await openWorkspaceHost(new MemoryVolume(), platform);
  const workspace = connectLocally(host);
  let unblock;
  const blocked = host.line.run(() => new Promise((resolve) => (unblock = resolve)));
  const heard = [];
  workspace.subscribe((changes) => heard.push(...changes));
  const controller = new AbortController();
  const compacting = workspace.compact({ signal: controller.signal });
  await workspace.info();
  controller.abort();
  await expect(compacting).rejects.toMatchObject({ code: 'ECANCELED' });
  unblock();
  await blocked;
  await workspace.verify();
  expect(heard).toEqual([]);
});

test.each(['tcow', 'agentfs', 'orbital'])(
  'a tar of a %s image that changes meanwhile fails, rather than holding a torn file',
  async (format) => {
    const volume = new MemoryVolume();
    await buildImage(volume, platform, { format });
    await using image = await createImageClient(
      localPort(imageService(await openImageHost(volume, platform))),
    );
    await image.files.writeFile('/a', large(1));
    const finish = await begun(image.export({ format: 'tar' }));
    await image.files.writeFile('/a', large(3));
    await expect(finish().then(() => 'finished')).rejects.toMatchObject({ code: 'ECONFLICT' });
  },
);

test('an export whose onLoss throws lets go of its scratch file', async () => {
  let openCount = 0;
  const openScratch = async () => {
    openCount++;
    return Object.assign(new MemoryDevice(), { close: () => (openCount = 0) });
  };
  const workspace = await open(undefined, { openScratch });
  const chat = await workspace.createContext();
  await chat.files.symlink('/a', '/link');
  const onLoss = () => {
    throw new Error('No losses, please.');
  };
  await expect(
    bytesOf(workspace.exportFiles({ contextId: chat.id }, { format: 'trivialfs', onLoss })),
  ).rejects.toThrow('No losses');
  await expect.poll(() => openCount).toBe(0);
});
