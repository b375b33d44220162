// Runs a job, and names each input before it starts, so that the parent knows which one was fatal.
import { inspect } from 'node:util';
import { Worker } from 'node:worker_threads';
import { SeededRandom } from '@offshoot/core/testing/seeded-random.ts';
import type { Job, Note } from './job.ts';
import type { Target, Trial } from './target.ts';

const { module, lanes, inputsPerLane, msPerLane, caps } = JSON.parse(process.argv[2] ?? '') as Job;
const { TARGETS } = (await import(module)) as { TARGETS: Record<string, Target> };
/** Counts the inputs, and is 0 while samples are being built. */
const input = new Int32Array(new SharedArrayBuffer(4));
new Worker(new URL('./watchdog.js', import.meta.url), {
  workerData: { caps, input },
  execArgv: [],
}).unref();

/** Resolves once the note has left this process. */
function tell(note: Note): Promise<unknown> {
  return new Promise((resolve) => process.stdout.write(`${JSON.stringify(note)}\n`, resolve));
}

/** Samples hold times and random ids, and a seed has to give the same input on every run. */
async function prepare(target: Target): Promise<Trial> {
  const [now, random, ids] = [Date.now, Math.random, new SeededRandom(1)];
  Date.now = () => 1.7e12;
  Math.random = () => ids.below(2 ** 32) / 2 ** 32;
  try {
    return await target();
  } finally {
    [Date.now, Math.random] = [now, random];
  }
}

async function outcomeOf(
  trial: Trial,
  seed: number,
): Promise<{ isTaken: boolean; failure?: string }> {
  try {
    const isTaken = await trial(new SeededRandom(seed));
    const [key] = [...Object.keys(Object.prototype), ...Object.keys(Array.prototype)];
    if (key !== undefined) throw new Error(`A prototype has gained the key ${key}.`);
    return { isTaken };
  } catch (error) {
    return { isTaken: false, failure: inspect(error) };
  }
}

for (const { name, ...lane } of lanes) {
  const isDue = (): boolean => lane.inputs < inputsPerLane || lane.spentMs < msPerLane;
  if (!isDue()) continue;
  Atomics.store(input, 0, 0);
  const trial = await prepare(TARGETS[name] as Target);
  for (; isDue(); lane.inputs++) {
    await tell({ kind: 'start', name });
    Atomics.store(input, 0, lane.inputs + 1);
    const start = performance.now();
    const outcome = await outcomeOf(trial, lane.nextSeed++);
    const ms = performance.now() - start;
    lane.spentMs += ms;
    await tell({ kind: 'end', ms, ...outcome });
  }
}
