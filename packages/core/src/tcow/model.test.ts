import { expect, test } from 'vitest';
import { finish } from '../base/steps.ts';
import { MemoryDevice } from '../device/memory-device.ts';
import { diffTrees } from '../fs/diff.ts';
import { MemoryFileSystem } from '../fs/memory-file-system.ts';
import { walk } from '../fs/walk.ts';
import { SeededRandom } from '../testing/seeded-random.ts';
import { createTcow } from './index.ts';
import { openWithBudget } from './open.ts';
import {
  bytesOf,
  deviceOf,
  failure,
  fixture,
  referenceView,
  reopen,
  sha256,
  stateOf,
} from './test-support/images.ts';
import { randomChange } from './test-support/random-change.ts';

const SEEDS = Array.from({ length: Number(process.env.TCOW_SEEDS ?? 16) }, (_, seed) => seed);
const brief = (changes) => changes.map(({ kind, path }) => `${kind} ${path}`);

async function checkStored(image, device, model) {
  const reopened = await reopen(device);
  expect(stateOf(reopened)).toEqual(stateOf(model));
  expect(reopened.info()).toEqual(image.info());
  expect(image.regions().filter(({ kind }) => kind === 'free')).toEqual([]);
  expect((await reopened.verify()).problems).toEqual([]);
  // The reference tool misses only the further names of a linked file.
  const reference = referenceView(device, image.info().layers);
  for (const { path, stat } of walk(model)) {
    if (stat.type !== 'file' || (stat.nlink > 1 && !reference.has(path))) continue;
    const isOrphan = image
      .members(image.layerOf(path))
      .some((member) => member.path === path && member.type === 'hardlink');
    if (!isOrphan) expect(reference.get(path), path).toBe(sha256(model.readFile(path)));
    reference.delete(path);
  }
  expect([...reference.keys()]).toEqual([]);
  return reopened;
}

// In 414, a large file goes into a directory that has replaced a symlink.
test.each([...SEEDS, 414])(
  'random changes match a model, also after reopening (seed %i)',
  async (seed) => {
    const random = new SeededRandom(seed);
    const model = new MemoryFileSystem();
    let device = new MemoryDevice();
    await createTcow(device);
    // A small budget sends most content through the device.
    const open = () => openWithBudget(device, {}, seed % 2 === 0 ? 600 : 1e6);
    let image = await open();
    let versions = new Map([[0, stateOf(model)]]);
    for (let round = 0; round < 14; round++) {
      for (let count = random.below(14); count > 0; count--) {
        const change = randomChange(random);
        expect(failure(() => change(image))).toBe(failure(() => change(model)));
      }
      expect(stateOf(image)).toEqual(stateOf(model));
      if (random.oneIn(8)) {
        image.flush();
        const { sizeBytes, reclaimableBytes } = image.info();
        const { bytesAfter } = await image.compact();
        expect(Math.max(0, sizeBytes - bytesAfter)).toBe(reclaimableBytes);
        versions = new Map();
      } else image.flush();
      const last = image.history.versions().length - 1;
      versions.set(last, stateOf(model));
      const reopened = await checkStored(image, device, model);
      const [from, to] = [random.pick([...versions.keys()]), random.pick([...versions.keys()])];
      for (const { history } of [image, reopened]) {
        expect(stateOf(history.at(from))).toEqual(versions.get(from));
        expect(brief(history.diff(from, to))).toEqual(
          brief(finish(diffTrees(history.at(from), history.at(to)))),
        );
      }
      if (random.oneIn(4)) {
        image.history.rollback(from);
        expect(stateOf(await reopen(device))).toEqual(versions.get(from));
        image.history.rollback(last);
        await checkStored(image, device, model);
      }
      if (random.oneIn(2)) {
        device = deviceOf(bytesOf(device));
        image = await open();
      }
    }
  },
);

test.each(['reference-history', 'standard-tar-layers'])(
  'random changes to %s survive a reopen',
  async (name) => {
    const random = new SeededRandom(1);
    for (let run = 0; run < 12; run++) {
      const device = deviceOf(fixture(`${name}.tcow`));
      const image = await openWithBudget(device, {}, 600);
      for (let round = 0; round < 4; round++) {
        const paths = ['/a', ...[...walk(image)].map(({ path }) => path)];
        failure(() => image.rename(random.pick(paths), random.pick(['/a', '/b', ...paths])));
        failure(() => image.rm(random.pick(paths), { recursive: true }));
        failure(() => randomChange(random)(image));
        if (random.oneIn(4)) image.history.rollback(random.below(image.info().layers.length));
        const state = stateOf(image);
        if (random.oneIn(4)) await image.compact();
        image.flush();
        expect(stateOf(await reopen(device))).toEqual(state);
      }
    }
  },
);
