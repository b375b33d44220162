import { expect, test } from 'vitest';
import { MemoryVolume } from '../device/memory-volume.ts';
import { SeededRandom } from '../testing/seeded-random.ts';
import { compactStore } from './compaction.ts';
import { drawOperation, Model, viewOf } from './test-support/model.ts';
import { openEager } from './test-support/volumes.ts';

const SEEDS = Array.from({ length: 12 }, (_, seed) => seed);

test.each(SEEDS)('random operations match a model across reopening (seed %i)', async (seed) => {
  const [random, model, volume] = [new SeededRandom(seed), new Model(), new MemoryVolume()];
  let store = await openEager(volume, { cacheBytes: 4000 });
  for (let step = 0; step < 120; step++) {
    const { onStore, onModel } = drawOperation(model, random);
    onStore(store);
    onModel(model);
    if (random.below(8) > 0) continue;
    expect(viewOf(store)).toEqual(model.view());
    store.close();
    store = await openEager(volume);
    expect(store.info().repairs).toEqual([]);
    expect(viewOf(store)).toEqual(model.view());
  }
  expect(await store.verify()).toEqual({ ok: true, problems: [] });
  for (const a of model.kept().slice(-15)) {
    const b = model.kept()[random.below(model.kept().length)];
    const shared = model.chain(a).filter((id) => model.chain(b).includes(id));
    expect(store.commonAncestor(a, b)?.id).toBe(shared.at(-1));
    const children = model.kept().filter((id) => model.turns.get(id).parentId === a);
    expect(store.children(a).map((turn) => turn.id)).toEqual(children);
  }
});

test.each(SEEDS)('writes between the steps of a compaction are kept (seed %i)', async (seed) => {
  const [random, model, volume] = [new SeededRandom(seed), new Model(), new MemoryVolume()];
  const store = await openEager(volume);
  const operate = () => {
    const { onStore, onModel } = drawOperation(model, random);
    try {
      onStore(store);
      onModel(model);
    } catch (error) {
      expect(error.message).toBe('Cannot start a compaction during a compaction.');
    }
  };
  for (let step = 0; step < 40; step++) operate();
  const steps = compactStore(store.engine, {});
  while (!steps.next().done) operate();
  expect(viewOf(store)).toEqual(model.view());
  store.close();
  expect(viewOf(await openEager(volume))).toEqual(model.view());
});
