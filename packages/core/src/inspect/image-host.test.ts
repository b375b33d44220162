import { expect, test } from 'vitest';
import { MemoryVolume } from '../device/memory-volume.ts';
import { createImageClient } from '../protocol/image-client.ts';
import { imageService } from '../protocol/image-operations.ts';
import { localPort } from '../protocol/local.ts';
import { OpenCalls } from '../protocol/open-calls.ts';
import { buildImage } from './fill-image.ts';
import { openImageHost } from './image-host.ts';
import { inspect } from './inspect.ts';

const LARGE = 'large '.repeat(600_000);

/** A TCOW image with an unflushed file, whose long work stands still after a slice until `resume`. */
async function pausedImage() {
  const [volume, platform] = [new MemoryVolume(), { persistent: false }];
  await buildImage(volume, platform, { format: 'tcow' });
  let resume;
  const resumed = new Promise((resolve) => (resume = resolve));
  const host = await openImageHost(volume, { ...platform, pause: () => resumed });
  const write = host.device.write.bind(host.device);
  host.device.write = (bytes, at) => {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 9);
    write(bytes, at);
  };
  const image = await createImageClient(localPort(imageService(host)));
  await image.files.writeFile('/large', LARGE);
  return { image, host, resume, reopen: async () => inspect(await volume.open('image')) };
}

test('files are read while a snapshot is written, and other calls keep their order', async () => {
  const { image, host, resume } = await pausedImage();
  const count = (await image.versions()).length;
  const snapshot = image.snapshot('first');
  expect((await image.files.readFile('/large', 'utf8')) === LARGE).toBe(true);
  expect(host.history.versions()).toHaveLength(count);

  const later = [image.versions(), image.files.writeFile('/later', '')];
  resume();
  const { id } = await snapshot;
  expect((await Promise.all(later))[0].at(-1)).toMatchObject({ id, label: 'first' });
  expect(await image.filesAt(id).readdir('/')).toEqual(['large']);
  expect(await image.info()).toMatchObject({ unflushed: true });
});

test('a version can be read as soon as it is asked for', async () => {
  const { image, resume } = await pausedImage();
  const count = (await image.versions()).length;
  const snapshot = image.snapshot();
  expect(await image.filesAt(count).readdir('/')).toEqual(['large']);
  resume();
  expect(await snapshot).toMatchObject({ id: count });
});

test('a rollback shows at once, and closing lets it finish', async () => {
  const { image, host, resume, reopen } = await pausedImage();
  const { id } = host.history.snapshot();
  await image.files.unlink('/large');
  const rollback = image.rollback(id);
  expect(await image.files.readdir('/')).toEqual(['large']);
  expect(host.writingLayer).toBeDefined();
  const closing = image.close();
  resume();
  await Promise.all([rollback, closing]);
  expect((await reopen()).readFile('/large', 'utf8') === LARGE).toBe(true);
});

test('an export fails once a layer has begun to change its bytes', async () => {
  const { image, host, resume } = await pausedImage();
  host.engine.flush();
  const reader = image.export().getReader();
  await reader.read();
  const snapshot = image.snapshot();
  await expect(reader.read()).rejects.toMatchObject({ code: 'ECONFLICT' });
  resume();
  await snapshot;
});

test('a write that is answered before an earlier flush still counts as unflushed', () => {
  const calls = new OpenCalls(() => true);
  const ask = (id, name) => calls.add({ kind: 'call', id, name, args: [] });
  const answer = (id) => calls.settle({ kind: 'value', id, value: undefined });
  ask(1, 'flush');
  ask(2, 'writeFiles');
  answer(2);
  answer(1);
  calls.recover();
  ask(3, 'flush');
  expect(answer(3)).toMatchObject({ error: { code: 'EOUTCOME' } });
});
