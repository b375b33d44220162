import { describe, expect, test } from 'vitest';
import { finish } from '../base/steps.ts';
import { CrashingVolume } from '../testing/crashing-volume.ts';
import { SeededRandom } from '../testing/seeded-random.ts';
import { openOrbital, type Orbital, type OrbitalOptions } from './index.ts';
import { codeOf, noise } from './test-support/images.ts';
import { describeImage, Model, type Step } from './test-support/model.ts';

/** Set `ORBITAL_SEEDS` for a longer campaign. */
const SEEDS = Array.from({ length: Number(process.env.ORBITAL_SEEDS ?? 2) }, (_, at) => at + 2);

const open = async (volume: CrashingVolume, options?: OrbitalOptions) =>
  openOrbital(await volume.open('image', { create: true }), options);

/** Random steps with flushes, checkpoints and a collection, and the state after each. */
function scriptOf(seed: number) {
  const model = new Model(new SeededRandom(seed), 9000);
  const steps: (Step | 'flush' | 'reopen')[] = [];
  const states = [model.describe()];
  const add = (step) => {
    steps.push(step);
    states.push(model.describe());
  };
  for (let count = 1; count <= 50; count++) {
    add(model.next());
    if (count % 7 === 0) add('flush');
    if (count === 20 || count === 45) add('reopen');
    if (count === 38) add((image) => finish(image.compactInSteps()));
  }
  return { steps, states };
}

/** Runs until a step fails, and says which states the disk may hold. */
async function run(
  volume: CrashingVolume,
  { steps }: ReturnType<typeof scriptOf>,
  options: OrbitalOptions,
) {
  const reached = { durable: 0, tried: 0, image: undefined as Orbital | undefined };
  const roots: string[] = [];
  try {
    reached.image = await open(volume, options);
    for (const step of steps) {
      reached.tried++;
      if (step === 'flush') reached.image.flush();
      else if (step === 'reopen') {
        const closing = reached.image;
        reached.image = undefined;
        closing.close();
        reached.durable = reached.tried;
        reached.image = await open(volume, options);
      } else step(reached.image, roots);
      if (step === 'flush' || options.durability === 'strict') reached.durable = reached.tried;
    }
  } catch (error: any) {
    if (!['EIO', 'ENOSPC'].includes(error.code)) throw error;
  }
  return reached;
}

async function checkSurvivor(volume: CrashingVolume, allowed: string[]) {
  const image = await open(volume);
  const found = describeImage(image);
  if (!allowed.includes(found)) expect(found).toBe(allowed[0]);
  expect(
    finish(image.verifyInSteps()).problems.filter(({ severity }) => severity === 'error'),
  ).toEqual([]);
  image.writeFile('/afterwards', noise(1, 5000));
  const again = await open(volume.reboot());
  expect(describeImage(again)).toBe(describeImage(image));
  expect(again.info().problems).toEqual([]);
}

describe.each(SEEDS)('seed %i', (seed) => {
  const script = scriptOf(seed);
  const options = { durability: seed % 2 ? 'relaxed' : 'strict' } as const;
  const countOperations = async () => {
    const volume = new CrashingVolume({ seed });
    expect((await run(volume, script, options)).tried).toBe(script.steps.length);
    return volume.operations;
  };

  test(`a power cut at any operation keeps all that is durable (${options.durability})`, async () => {
    for (let operation = await countOperations(); operation >= 0; operation--) {
      const volume = new CrashingVolume({ seed });
      volume.crashAt(operation);
      const { durable, tried } = await run(volume, script, options);
      await checkSurvivor(volume.reboot(), script.states.slice(durable, tried + 1));
    }
  }, 60_000);

  test(`any one operation may fail, and a power cut follow a reopening (${options.durability})`, async () => {
    for (let operation = await countOperations(); operation >= 0; operation--) {
      const volume = new CrashingVolume({ seed });
      volume.failAt(operation, operation % 2 ? 'EIO' : 'ENOSPC');
      const { durable, tried, image } = await run(volume, script, options);
      if (image) expect(script.states.slice(tried - 1, tried + 1)).toContain(describeImage(image));
      codeOf(() => image?.close());
      // The fault must not be left waiting for the check's own writes.
      if (volume.operations <= operation) continue;
      if (!image && tried === 0) await volume.close();
      // Without a reboot, writes that a failed flush lost are still there to be read.
      await checkSurvivor(
        tried === 0 ? volume.reboot() : volume,
        script.states.slice(durable, tried + 1),
      );
    }
  }, 60_000);
});

test('after a failed flush nothing is acknowledged, and reading goes on', async () => {
  const volume = new CrashingVolume({ seed: 1 });
  const image = await open(volume);
  image.writeFile('/kept', 'kept');
  volume.failAt(volume.operations + 2, 'EIO');
  expect(() => image.writeFile('/lost', 'lost')).toThrow('a flush failed');
  expect(() => image.writeFile('/later', 'later')).toThrow('takes no more writes');
  expect(
    [() => image.seal(), () => image.flush(), () => finish(image.compactInSteps())].map(codeOf),
  ).toEqual(['EIO', 'EIO', 'EIO']);
  expect(image.readdir('/')).toEqual(['kept']);
  expect(image.readFile('/kept', 'utf8')).toBe('kept');
});

test('a full disk refuses a write whole, and takes it once there is room', async () => {
  const volume = new CrashingVolume({ seed: 1 });
  const image = await open(volume);
  image.writeFile('/kept', noise(1, 10_000));
  const { usedBytes } = volume;
  volume.quotaBytes = usedBytes + 700_000;
  const large = noise(2, 1_000_000);
  expect(codeOf(() => image.writeFile('/kept', large))).toBe('ENOSPC');
  expect(volume.usedBytes).toBe(usedBytes);
  expect(image.readFile('/kept')).toEqual(noise(1, 10_000));
  image.writeFile('/small', 'fits');
  volume.quotaBytes = Infinity;
  image.writeFile('/large', large);
  const again = await open(volume.reboot());
  expect(again.readdir('/')).toEqual(['kept', 'large', 'small']);
  expect(await again.verify()).toEqual({ ok: true, problems: [] });
});

test('a seal that was found unflushed is durable once it is returned again', async () => {
  for (let seed = 0; seed < 10; seed++) {
    const volume = new CrashingVolume({ seed });
    const device = await volume.open('image', { create: true });
    const killed = await openOrbital(device, { durability: 'relaxed' });
    killed.writeFile('/a', 'a');
    const root = killed.seal();
    device.close();
    expect((await open(volume)).seal()).toBe(root);
    expect((await open(volume.reboot())).at(root).readFile('/a', 'utf8')).toBe('a');
  }
});
