// The turn store at its usual size and at ten times it.
import { MemoryVolume } from '@offshoot/core/device/memory-volume.ts';
import { openTurnStore, type TurnStore } from 'offshoot/turns';
import type { Result } from './result.ts';

export const [WARM_UP, FEW, MANY] = [10_000, 100_000, 1_000_000];
export const CONTEXT_TURNS = 1000;
/** Small, so that a target for memory hides nothing in it. */
export const CACHE_BYTES = 2 ** 20;
const BATCH_TURNS = 500;
/** Ten times the work, and half as much again for caches and the garbage collector. */
const WITHIN = 15;

export function fill(store: TurnStore, turns: number): void {
  for (let done = 0, id = 0; done < turns;) {
    if (done % CONTEXT_TURNS === 0) id = store.createContext().id;
    store.batch(() => {
      for (const end = done + BATCH_TURNS; done < end; done++) store.append(id, `Turn ${done}`);
    });
  }
}

export function readEachContext(store: TurnStore): void {
  for (const { id } of store.contexts()) store.last(id, 16);
}

export async function timeOf(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export function growth(work: string, fewMs: number, manyMs: number): Result {
  const peer = { name: 'Ourselves at 100,000', ms: fewMs };
  return { work: `Turns: ${work}, 1,000,000`, oursMs: manyMs, peer, target: { within: WITHIN } };
}

/** Times `run` on a store in memory, whose payloads are too short to compress. */
export async function measureUpkeep(
  work: string,
  run: (store: TurnStore) => Promise<void>,
): Promise<Result[]> {
  async function timeAt(turns: number): Promise<number> {
    const store = await openTurnStore(new MemoryVolume(), { compress: () => undefined });
    fill(store, turns);
    return timeOf(() => run(store));
  }
  await timeAt(WARM_UP);
  return [growth(work, await timeAt(FEW), await timeAt(MANY))];
}
