import { subjectNamed } from '../../subjects/index.ts';
import { killRepeatedly } from '../killer.ts';
import type { Job } from '../victim.ts';
import type { Order, Word } from './worker.ts';

declare global {
  var terminateWorkers: (subjects: string[], seed: number, count: number) => Promise<void>;
  var exhaustQuota: (subject: string, seed: number) => Promise<number>;
}

/** Resolves once the worker is terminated, with the count that it last said. */
function runWorker(order: Order, afterMs = Infinity): Promise<number> {
  const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
  worker.postMessage(order);
  return new Promise<number>((resolve, reject) => {
    worker.onerror = (event) => reject(new Error(event.message));
    worker.onmessage = ({ data }: MessageEvent<Word>) => {
      if (data.kind === 'failed') reject(new Error(data.why));
      else if (data.kind === 'ended') resolve(data.count);
      else if (afterMs < Infinity) setTimeout(() => resolve(0), afterMs);
    };
  }).finally(() => worker.terminate());
}

/** A terminated worker may run on for a while, and its reports count until it has lost its lock. */
async function runVictim(job: Job, afterMs: number): Promise<number> {
  const done = new Int32Array(new SharedArrayBuffer(4));
  await runWorker({ job, done }, afterMs);
  return navigator.locks.request(job.place, () => Atomics.load(done, 0));
}

globalThis.terminateWorkers = (names, seed, count) =>
  killRepeatedly(names.map(subjectNamed), seed, count, runVictim);
globalThis.exhaustQuota = (subject, seed) => runWorker({ subject, seed });
