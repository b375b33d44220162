import { expect, test } from 'vitest';
import { finish } from '../base/steps.ts';
import { diffTrees } from '../fs/diff.ts';
import { SeededRandom } from '../testing/seeded-random.ts';
import { newImage, openCopy } from './test-support/images.ts';
import { describeImage, Model } from './test-support/model.ts';

/** Set `ORBITAL_SEEDS` for a longer campaign. */
const SEEDS = Array.from({ length: Number(process.env.ORBITAL_SEEDS ?? 6) }, (_, seed) => seed);
const brief = (changes) => changes.map(({ path, kind }) => `${kind} ${path}`);

test.each(SEEDS)(
  'random calls match a model across reopening and collection (seed %i)',
  async (seed) => {
    const random = new SeededRandom(seed);
    const model = new Model(random, seed % 3 === 2 ? 400_000 : 12_000);
    const options = {
      durability: seed % 2 ? 'relaxed' : 'strict',
      cacheBytes: seed % 3 ? 20_000 : undefined,
    } as const;
    let { device, image } = await newImage(options);
    const roots: string[] = [];
    let collection: ReturnType<typeof image.compactInSteps> | undefined;
    for (let step = 1; step <= 300; step++) {
      model.next()(image, roots);
      // A collection runs in between the calls, and is sometimes given up.
      if (random.oneIn(25)) collection ??= image.compactInSteps();
      if (random.oneIn(40)) collection?.return(undefined as never);
      if (collection?.next().done) collection = undefined;
      if (random.oneIn(40)) {
        if (random.oneIn(2)) image.close();
        ({ device, image } = await openCopy(device, options));
        collection = undefined;
        expect(image.info().problems).toEqual([]);
      }
      if (step % 75 > 0) continue;
      expect(describeImage(image)).toBe(model.describe());
      expect(finish(image.verifyInSteps())).toEqual({ ok: true, problems: [] });
      for (const [branch, files] of model.branches) {
        const wanted = finish(diffTrees(model.branches.get('main'), files));
        expect(brief(image.diff({ branch: 'main' }, { branch }))).toEqual(brief(wanted));
      }
    }
  },
);
