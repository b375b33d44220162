import { openVolume } from 'offshoot/opfs';
import { live, type Job } from '../victim.ts';
import { runOutOfQuota } from './quota.ts';

export type Order = { job: Job; done: Int32Array } | { subject: string; seed: number };
export type Word =
  { kind: 'writing' } | { kind: 'ended'; count: number } | { kind: 'failed'; why: string };

const LOCK_TIMEOUT_MS = 30_000;

const say = (word: Word): void => self.postMessage(word);

async function beVictim(job: Job, done: Int32Array): Promise<number> {
  await new Promise(
    (granted) => void navigator.locks.request(job.place, () => new Promise(() => granted(true))),
  );
  let isFirst = true;
  await live(job, {
    connect: () => openVolume(job.place, { lockTimeoutMs: LOCK_TIMEOUT_MS }),
    report(count) {
      Atomics.store(done, 0, count);
      if (isFirst) say({ kind: 'writing' });
      isFirst = false;
    },
    stall() {
      say({ kind: 'ended', count: 0 });
      Atomics.wait(done, 0, Atomics.load(done, 0));
    },
  });
  return 0;
}

function describe(error: unknown): string {
  return error instanceof Error
    ? `${error.stack ?? error.message}\n${error.cause ? describe(error.cause) : ''}`
    : String(error);
}

self.onmessage = ({ data }: MessageEvent<Order>) => {
  ('job' in data ? beVictim(data.job, data.done) : runOutOfQuota(data.subject, data.seed)).then(
    (count) => say({ kind: 'ended', count }),
    (error: unknown) => say({ kind: 'failed', why: describe(error) }),
  );
};
