import { expect, test } from 'vitest';
import { equalBytes } from '../base/bytes.ts';
import { finish } from '../base/steps.ts';
import { CrashingVolume } from '../testing/crashing-volume.ts';
import { openOrbital, type Orbital } from './index.ts';
import { bytesOf, codeOf, holds, newImage, noise, openCopy } from './test-support/images.ts';
import { describeImage } from './test-support/model.ts';

/** Files that stay alternate with files that go, so that few blocks are wholly free. */
function interleave(image: Orbital, count: number, sizeBytes: number) {
  image.batch(() => {
    image.mkdir('/SECRET-folder');
    for (let at = 0; at < count; at++) {
      image.writeFile(`/kept-${at}`, noise(at, sizeBytes));
      image.writeFile(
        `/SECRET-folder/${at}`,
        `SECRET ${at} `.repeat(sizeBytes).slice(0, sizeBytes * 0.7),
      );
    }
  });
  image.setAttribute('/SECRET-folder', 'SECRET', 'SECRET');
  image.createSnapshot('SECRET');
  image.createBranch('SECRET', image.seal());
  image.rm('/SECRET-folder', { recursive: true });
  image.deleteSnapshot(1);
  image.deleteBranch('SECRET');
  image.retainRoots(new Set());
}

test.each([
  [3, 20],
  [1000, 300],
  [400, 2500],
  [300, 4096],
  [20, 100_000],
])(
  '%i deleted files among as many of %i bytes leave no trace and no space',
  async (count, sizeBytes) => {
    const { image, device } = await newImage();
    interleave(image, count, sizeBytes);
    const [wanted, bytesBefore] = [describeImage(image), device.size];
    expect(holds(bytesOf(device), 'SECRET')).toBe(true);
    expect(await image.compact()).toEqual({ bytesBefore, bytesAfter: device.size });
    expect(holds(bytesOf(device), 'SECRET')).toBe(false);
    expect(device.size).toBeLessThan(count * (sizeBytes + 160) * 1.15 + 24_000);
    const { image: again } = await openCopy(device);
    expect(describeImage(again)).toBe(wanted);
    expect(await again.verify()).toEqual({ ok: true, problems: [] });
  },
);

test('a branch, a seal and a snapshot each keep their content, and the chain goes on', async () => {
  const { image, device } = await newImage();
  const holders = [
    () => image.createBranch('b', { branch: 'main' }),
    () => image.at(image.seal()),
    () => image.history.at(image.createSnapshot().id),
  ];
  const views = holders.map((hold, at) => (image.writeFile('/a', noise(at, 9000)), hold()));
  image.unlink('/a');
  const [last] = image.log({ limit: 1 });
  await Promise.all([image.compact(), image.compact()]);
  views.forEach((view, at) => expect(view.readFile('/a')).toEqual(noise(at, 9000)));
  const [start, ...rest] = (await openCopy(device)).image.log();
  expect([start!.type, start!.sequence > last!.sequence, rest]).toEqual(['LogStart', true, []]);
});

test('content that is written again while the collection marks is kept', async () => {
  const { image, device } = await newImage();
  interleave(image, 600, 100);
  image.writeFile('/gone', noise(1, 50_000));
  image.unlink('/gone');
  const steps = image.compactInSteps();
  expect(steps.next().value).toMatchObject({ phase: 'Finding what is in use' });
  expect(codeOf(() => image.compactInSteps().next())).toBe('EBUSY');
  image.writeFile('/back', noise(1, 50_000));
  for (let at = 0; !steps.next().done; at++) image.writeFile(`/meanwhile-${at}`, noise(at, 3000));
  const { image: again } = await openCopy(device);
  expect(equalBytes(again.readFile('/back'), noise(1, 50_000))).toBe(true);
  expect(await again.verify()).toEqual({ ok: true, problems: [] });
});

test('a power cut at any operation of a collection loses nothing', async () => {
  const start = new CrashingVolume({ seed: 1 });
  const open = async (volume) => openOrbital(await volume.open('image', { create: true }));
  const first = await open(start);
  interleave(first, 30, 3000);
  const wanted = describeImage(first);
  let operation = 0;
  for (let isDone = false; !isDone; operation++) {
    const volume = start.reboot();
    const image = await open(volume);
    volume.crashAt(operation);
    isDone = codeOf(() => finish(image.compactInSteps())) === 'ok';
    const survivor = await open(volume.reboot());
    expect(describeImage(survivor)).toBe(wanted);
    expect(finish(survivor.verifyInSteps()).ok).toBe(true);
  }
  expect(operation).toBeGreaterThan(30);
});

test.each([
  [65_536, 100],
  [300_000, 10],
  [300_000, 5000],
  [2_000_000, 700],
])(
  'at a limit of %i bytes, files of %i can be deleted and their space used again',
  async (maxBytes, sizeBytes) => {
    const { image, device } = await newImage({ maxBytes });
    let next = 0;
    const fill = () => {
      const first = next;
      let code;
      do code = codeOf(() => image.writeFile(`/${next}`, noise(next++, sizeBytes)));
      while (code === 'ok');
      expect(code).toBe('ENOSPC');
      return next - first - 1;
    };
    const fitted = fill();
    for (let round = 0; round < 3; round++) {
      for (const name of image.readdir('/').filter((_, at) => at % 2 === 0)) {
        if (codeOf(() => image.unlink(name)) === 'ok') continue;
        await image.compact();
        image.unlink(name);
      }
      expect(device.size).toBeLessThanOrEqual(maxBytes);
      await image.compact();
      expect(fill()).toBeGreaterThan(fitted / 4);
      expect(device.size).toBeLessThanOrEqual(maxBytes);
    }
    image.close();
    expect(await (await openCopy(device)).image.verify()).toEqual({ ok: true, problems: [] });
  },
);
