import { SeededRandom } from '@offshoot/core/testing/seeded-random.ts';
import type { StoreOptions } from 'offshoot';
import type { TurnStore } from 'offshoot/turns';
import { interleave, type Contender } from '../interleave.ts';
import { check, type Result } from '../result.ts';
import { createHistory, openStore } from '../stores.ts';

const PAGE_TURNS = 64;

interface History {
  name: string;
  contextId: number;
  length: number;
}

type Work = (store: TurnStore, history: History) => Contender;

const fork: Work = (store, { contextId }) => {
  const [head] = store.last(contextId, 1);
  check(head !== undefined, 'a head');
  return () => () => store.fork(head.id);
};

/** Reads a page at a random depth. It is read once off the clock too, which fills any cache. */
const page: Work = (store, { contextId, length }) => {
  const random = new SeededRandom(1);
  return () => {
    const depth = random.below(length - PAGE_TURNS + 1);
    const read = (): { depth: number }[] => store.range(contextId, depth, PAGE_TURNS);
    check(read().at(-1)?.depth === depth + PAGE_TURNS - 1, 'a full page');
    return read;
  };
};

async function historyOf(length: number): Promise<History> {
  const name = `depth-${length}`;
  return { name, length, contextId: await createHistory(name, length) };
}

export default async function measure(): Promise<Result[]> {
  const [deep, shallow] = [await historyOf(100_000), await historyOf(100)];

  async function compare(
    name: string,
    work: Work,
    { calls, ...options }: StoreOptions & { calls?: number } = {},
  ): Promise<Result> {
    const inDeep = await openStore(deep.name, options);
    const inShallow = await openStore(shallow.name, options);
    const { ours, peer } = await interleave(
      { ours: work(inDeep.store, deep), peer: work(inShallow.store, shallow) },
      { warmUp: 100, measured: 500, calls },
    );
    await Promise.all([inDeep.close(), inShallow.close()]);
    return {
      work: `${name} 100,000`,
      oursMs: ours.medianMs,
      peer: { name: 'Ourselves at 100', ms: peer.medianMs },
      target: { within: 2 },
    };
  }

  return [
    await compare('Fork at depth', fork),
    await compare('A page at any depth, warm, of', page, { calls: 20 }),
    await compare('A page at any depth, no cache, of', page, { cacheBytes: 0 }),
  ];
}
