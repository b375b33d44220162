import { expect, test } from 'vitest';
import { CrashingVolume } from '../testing/crashing-volume.ts';
import { SeededRandom } from '../testing/seeded-random.ts';
import { createTcow, openTcow, type Tcow } from './index.ts';
import { openWithBudget } from './open.ts';
import { bytesOf, fixture, reopen, stateOf } from './test-support/images.ts';

const BIG = new SeededRandom(1).bytes(5000);
const OUTCOMES = 12;

async function start(seed: number, bytes = fixture('reference-history.tcow')) {
  const volume = new CrashingVolume({ seed });
  const device = await volume.open('image', { create: true });
  device.write(bytes, 0);
  device.flush();
  return { volume, device, image: await openWithBudget(device, {}, 1000) };
}

const WORK: Record<string, (image: Tcow) => unknown> = {
  'a flush'(image) {
    image.writeFile('/config.json', 'new');
    image.rm('/data', { recursive: true });
    image.flush();
  },
  'a flush of large files that are in place'(image) {
    image.writeFile('/one', BIG);
    image.writeFile('/two', BIG.subarray(7));
    image.history.snapshot('large');
  },
  'a flush of large files that must move'(image) {
    image.writeFile('/one', BIG);
    image.write('/config.json', BIG, 3);
    image.unlink('/one');
    image.flush();
  },
  'a flush that takes two layers'(image) {
    image.rm('/data', { recursive: true });
    image.writeFile('/data', 'a file now');
    image.flush();
  },
  'a rollback': (image) => image.history.rollback(1),
  'a compaction': (image) => image.compact(),
};

const summary = (image) => [image.info().layers.length, ...stateOf(image)].join('\n');

async function endsOf(work) {
  const { volume, image } = await start(0);
  const [before, first] = [summary(image), volume.operations];
  await work(image);
  return { before, after: summary(image), first, end: volume.operations };
}

test.each(Object.entries(WORK))(
  'a crash at any operation of %s leaves the old or the new image',
  async (_, work) => {
    const { before, after, first, end } = await endsOf(work);
    const seen = new Set();
    for (let operation = first; operation <= end; operation++) {
      const { volume, image } = await start(operation);
      volume.crashAt(operation);
      await (async () => work(image))().catch(() => {});
      expect(volume.crashed).toBe(operation < end);
      for (let outcome = 0; outcome < OUTCOMES; outcome++) {
        const device = await volume.reboot().open('image');
        const survivor = await openTcow(device);
        const state = summary(survivor);
        expect(operation < end ? [before, after] : [after]).toContain(state);
        expect((await survivor.verify()).ok).toBe(true);
        seen.add(state);
        survivor.writeFile('/later', 'goes on');
        survivor.flush();
        expect((await reopen(device)).readFile('/later', 'utf8')).toBe('goes on');
      }
    }
    expect(seen.size).toBe(2);
  },
);

test('a second crash after a torn tail still leaves an image', async () => {
  const work = WORK['a flush']!;
  const { before, after, first, end } = await endsOf(work);
  let torn = 0;
  for (let seed = 0; seed < 12; seed++) {
    const once = await start(seed);
    // Three operations vouch for the trailer that was found, and the next two write its copy.
    once.volume.crashAt(first + 4);
    expect(() => work(once.image)).toThrow();
    const bytes = bytesOf(await once.volume.reboot().open('image'));
    for (let operation = first; operation < end + 2; operation++) {
      const { volume, image } = await start(seed, bytes);
      torn += image.info().problems.length;
      volume.crashAt(operation);
      await (async () => work(image))().catch(() => {});
      expect([before, after]).toContain(
        summary(await openTcow(await volume.reboot().open('image'))),
      );
    }
  }
  expect(torn).toBeGreaterThan(0);
});

test.each(Object.entries(WORK))(
  'a failure at any operation of %s harms nothing stored',
  async (_, work) => {
    const { before, after, first, end } = await endsOf(work);
    for (let operation = first; operation < end; operation++) {
      const { volume, image } = await start(operation);
      volume.failAt(operation, 'EIO');
      await expect((async () => work(image))()).rejects.toMatchObject({ code: 'EIO' });
      const shown = stateOf(image);
      const retried = await (async () => image.flush())().then(
        () => true,
        () => false,
      );
      const survivor = await openTcow(await volume.reboot().open('image'));
      if (retried) expect(stateOf(survivor)).toEqual(shown);
      else expect([before, after]).toContain(summary(survivor));
      expect((await survivor.verify()).ok).toBe(true);
    }
  },
);

test('a flush that finds the disk full keeps its changes for another try', async () => {
  const { volume, device, image } = await start(0);
  const stored = bytesOf(device);
  image.writeFile('/new', 'kept');
  volume.quotaBytes = volume.usedBytes + 2500;
  expect(() => image.flush()).toThrow(expect.objectContaining({ code: 'ENOSPC' }));
  expect(bytesOf(device).equals(stored)).toBe(true);
  volume.quotaBytes = Infinity;
  image.flush();
  expect((await reopen(device)).readFile('/new', 'utf8')).toBe('kept');
});

test('a crash while an image is made leaves a whole one or none', async () => {
  const { image: from } = await start(0);
  for (let operation = 0; operation < 5; operation++) {
    const volume = new CrashingVolume({ seed: operation });
    volume.crashAt(operation);
    await expect(
      createTcow(await volume.open('image', { create: true }), { from }),
    ).rejects.toThrow();
    const device = await volume.reboot().open('image', { create: true });
    const state = await openTcow(device).then(stateOf, (error) => error.code);
    expect([stateOf(from), 'EFORMAT']).toContainEqual(state);
  }
});
