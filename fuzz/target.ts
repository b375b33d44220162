import { OffshootError } from '@offshoot/core/base/errors.ts';
import type { SeededRandom } from '@offshoot/core/testing/seeded-random.ts';

/** Makes one input from `random` and feeds it to a parser. True if the parser took it. */
export type Trial = (random: SeededRandom) => boolean | Promise<boolean>;

/** Builds the valid samples, once. */
export type Target = () => Trial | Promise<Trial>;

/** Gives `undefined` for a refusal. Any other error is a finding. */
export async function attempt<T>(work: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof OffshootError && error.code !== 'EINTERNAL') return undefined;
    throw error;
  }
}

/** One refusal must not spare the parser the other calls. True if none was refused. */
export async function attemptEach(...calls: (() => unknown)[]): Promise<boolean> {
  let taken = 0;
  for (const call of calls) await attempt(async () => [await call(), taken++]);
  return taken === calls.length;
}
