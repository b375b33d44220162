import { isDeepStrictEqual } from 'node:util';
import { expect, test } from 'vitest';
import { CrashingVolume } from '../testing/crashing-volume.ts';
import { SeededRandom } from '../testing/seeded-random.ts';
import { compactStore } from './compaction.ts';
import { drawOperation, Model, viewOf } from './test-support/model.ts';
import { openEager } from './test-support/volumes.ts';

const STEPS = 45;

/** Returns the model after each acknowledged operation, and last after the one that was cut off. */
async function runWorkload(volume, seed, options = {}) {
  const random = new SeededRandom(seed);
  const models = [new Model()];
  let acknowledged = 0;
  try {
    let store = await openEager(volume, options);
    for (let step = 1; step <= STEPS; step++) {
      const { onStore, onModel } = drawOperation(models.at(-1), random);
      models.push(models.at(-1).clone());
      onModel(models.at(-1));
      onStore(store);
      acknowledged = step;
      if (step % 20 > 0) continue;
      store.close();
      store = await openEager(volume, options);
    }
    store.close();
  } catch (error) {
    if (!volume.crashed) throw error;
  }
  return { models, acknowledged };
}

async function operationCount(seed, options = {}) {
  const volume = new CrashingVolume({ seed });
  await runWorkload(volume, seed, options);
  return volume.operations;
}

/** Checks that the store is one of `models`, is whole, and takes writes. */
async function expectOneOf(volume, models, context) {
  const store = await openEager(volume);
  const view = viewOf(store);
  const model = models.findLast((candidate) => isDeepStrictEqual(candidate.view(), view));
  expect(view, context).toEqual((model ?? models[0]).view());
  expect((await store.verify()).ok, context).toBe(true);
  store.append(store.createContext().id, 'more');
  store.close();
}

test.each([1, 2, 3])(
  'a crash at any operation loses nothing acknowledged (seed %i)',
  async (seed) => {
    const count = await operationCount(seed);
    expect(count).toBeGreaterThan(300);
    for (let operation = 0; operation < count; operation++) {
      const volume = new CrashingVolume({ seed });
      volume.crashAt(operation);
      const { models, acknowledged } = await runWorkload(volume, seed);
      await expectOneOf(volume.reboot(), models.slice(acknowledged), `operation ${operation}`);
    }
  },
);

test('a crash at any operation of recovery loses nothing either', async () => {
  const seed = 4;
  const count = await operationCount(seed);
  for (let first = 5; first < count; first += 13) {
    const volume = new CrashingVolume({ seed });
    volume.crashAt(first);
    const { models, acknowledged } = await runWorkload(volume, seed);
    for (let second = 0, isDone = false; !isDone; second++) {
      const recovering = volume.reboot();
      recovering.crashAt(second);
      try {
        (await openEager(recovering)).close();
      } catch (error) {
        if (!recovering.crashed) throw error;
      }
      isDone = !recovering.crashed;
      await expectOneOf(
        recovering.reboot(),
        models.slice(acknowledged),
        `${first}, then ${second}`,
      );
    }
  }
});

test('a relaxed store recovers to an earlier state', async () => {
  const [seed, options] = [5, { durability: 'relaxed' }];
  const count = await operationCount(seed, options);
  for (let operation = 0; operation < count; operation++) {
    const volume = new CrashingVolume({ seed });
    volume.crashAt(operation);
    const { models } = await runWorkload(volume, seed, options);
    await expectOneOf(volume.reboot(), models, `operation ${operation}`);
  }
});

test.each(['EIO', 'ENOSPC'])(
  'a call that meets %s fails alone, and the store goes on',
  async (code) => {
    const seed = 6;
    const count = await operationCount(seed);
    for (let operation = 0; operation < count; operation++) {
      const [volume, random, model] = [
        new CrashingVolume({ seed }),
        new SeededRandom(seed),
        new Model(),
      ];
      volume.failAt(operation, code);
      const store = await openEager(volume);
      for (let step = 0; step < STEPS; step++) {
        const { onStore, onModel } = drawOperation(model, random);
        try {
          onStore(store);
          onModel(model);
        } catch (error) {
          expect(error.code, `operation ${operation}: ${error.message}`).toBe(code);
        }
      }
      // The remaining operations are those of closing.
      if (operation >= volume.operations) break;
      store.createContext();
      model.addContext(0);
      expect(viewOf(store), `operation ${operation}`).toEqual(model.view());
      await expectOneOf(volume.reboot(), [model], `operation ${operation}`);
    }
  },
);

test('a commit costs one flush, however many writes it holds', async () => {
  const volume = new CrashingVolume({ seed: 0 });
  const store = await openEager(volume);
  const { id } = store.createContext();
  const before = volume.flushes;
  store.append(id, 'one');
  store.batch(() => ['two', 'three', 'four'].map((text) => store.append(id, text)));
  expect(volume.flushes - before).toBe(2);
});

test('a full disk refuses writes, still reads, and writes again once there is room', async () => {
  const volume = new CrashingVolume({ seed: 0 });
  const store = await openEager(volume);
  const { id } = store.createContext();
  store.append(id, 'kept');
  volume.quotaBytes = volume.usedBytes;
  const large = crypto.getRandomValues(new Uint8Array(60_000));
  expect(() => store.append(id, large)).toThrow(expect.objectContaining({ code: 'ENOSPC' }));
  store.close();
  const reopened = await openEager(volume);
  expect(reopened.last(id, 9).map((turn) => turn.value)).toEqual(['kept']);
  volume.quotaBytes = Infinity;
  expect(reopened.append(id, large).depth).toBe(1);
});

test('a crash while a large compaction file is erased in steps loses nothing', async () => {
  const payload = new SeededRandom(1).bytes(9 << 20);
  const volume = new CrashingVolume({ seed: 1 });
  const store = await openEager(volume, { compress: () => undefined });
  const { id } = store.createContext();
  const { hash } = store.append(id, payload);
  const phases = [];
  for (const { phase } of compactStore(store.engine, {})) {
    if (phase !== 'Erasing') continue;
    phases.push(phase);
    const turn = store.append(id, 'meanwhile');
    for (let draw = 0; draw < 3; draw++) {
      using survivor = await openEager(volume.reboot());
      expect(survivor.head(id)).toMatchObject({ id: turn.id, value: 'meanwhile' });
      expect(Buffer.compare(survivor.blob(hash), payload)).toBe(0);
    }
  }
  expect(phases).toHaveLength(1);
  expect(store.engine.state.storage.devices.compaction.size).toBe(0);
});
