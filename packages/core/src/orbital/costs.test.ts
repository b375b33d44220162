import { expect, test } from 'vitest';
import { newImage, noise, openCopy } from './test-support/images.ts';

const pathOf = (at: number) => `/d${Math.floor(at / 100)}/f${at}`;

async function imageOf(count: number, path = pathOf) {
  const { image, device } = await newImage();
  image.batch(() => {
    for (let at = 0; at < count; at++) image.writeFile(path(at), `${at}`, { recursive: true });
  });
  return { image, device, root: image.seal() };
}

test('a durable write is one flush, after one write of content and one of the log', async () => {
  const { image, device } = await newImage();
  const costs = Array.from({ length: 300 }, (_, at) =>
    device.during(() => image.writeFile('/a', noise(at, 4096))),
  );
  expect(costs.every(({ flushes, reads }) => flushes === 1 && reads === 0)).toBe(true);
  expect(costs.filter(({ writes }) => writes > 2).length).toBeLessThan(80);
});

test('a batch is one commit, and what changes nothing costs nothing', async () => {
  const { image, device } = await newImage();
  const work = () => ['/a', '/b', '/c'].forEach((path) => image.writeFile(path, path));
  expect(device.during(() => image.batch(work))).toMatchObject({ writes: 2, flushes: 1 });
  expect(image.log({ from: 2 }).map(({ commit }) => commit)).toEqual([2, 2, 2]);
  image.seal();
  const idle = () => [
    image.batch(() => {}),
    image.seal(),
    image.flush(),
    image.retainRoots(new Set(image.roots())),
  ];
  expect(device.during(idle)).toMatchObject({ writes: 0, flushes: 0 });
});

test('relaxed commits share the next flush', async () => {
  const { image, device } = await newImage({ durability: 'relaxed' });
  expect(device.during(() => [image.mkdir('/a'), image.seal()]).flushes).toBe(0);
  expect(device.during(() => image.flush()).flushes).toBe(1);
});

test.each([
  ['100 to a folder', pathOf],
  ['in one folder', (at) => `/f${at}`],
])('changing one of 10,000 files, %s, stores and compares little', async (_, path) => {
  const { image, device, root } = await imageOf(10_000, path);
  let last = root;
  for (let round = 0; round < 50; round++) {
    const { size } = device;
    image.writeFile(path(round * 199), noise(round, 4096));
    last = image.seal();
    expect(device.size - size).toBeLessThan(32_000);
  }
  image.writeFile(path(7), 'changed');
  const changed = image.seal();
  image.close();
  const cold = await openCopy(device);
  const compare = () => expect(cold.image.diff(last, changed)).toMatchObject([{ path: path(7) }]);
  expect(cold.device.during(compare).reads).toBeLessThanOrEqual(12);
});

test('1,000 branches add under 1 MB', async () => {
  const { image, device, root } = await imageOf(1000);
  const { size } = device;
  for (let at = 0; at < 1000; at++) image.createBranch(`context ${at}`, root);
  image.close();
  expect(device.size - size).toBeLessThan(400_000);
});

test('opening replays only what follows the last checkpoint', async () => {
  const { image, device } = await newImage();
  for (let at = 0; at < 4000; at++) image.writeFile(`/${at % 10}`, `${at}`);
  const killed = await openCopy(device);
  const { checkpointSequence, lastSequence } = killed.image.info();
  expect([lastSequence, lastSequence - checkpointSequence < 1000]).toEqual([4001, true]);
  expect(killed.image.seal()).toBe(image.seal());
  image.close();
  const closed = await openCopy(device);
  expect(closed.device.calls.readBytes).toBeLessThan(device.size / 4);
  expect(closed.image.info().checkpointSequence).toBe(4002);
  expect(closed.image.log({ from: 1234, limit: 2 }).map(({ sequence }) => sequence)).toEqual([
    1234, 1235,
  ]);
});

test('many short sessions leave a short chain of checkpoints', async () => {
  let { image, device } = await newImage();
  for (let session = 0; session < 60; session++) {
    image.writeFile(`/${session}`, `${session}`);
    image.close();
    ({ image, device } = await openCopy(device));
  }
  expect(device.calls.reads).toBeLessThan(30);
  expect(image.info().files).toBe(60);
  expect(await image.verify()).toEqual({ ok: true, problems: [] });
});
