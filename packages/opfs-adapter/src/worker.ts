// The entry point of the worker that `startWorker` starts. It does one job, and is then terminated.
import type { TaskOptions } from '@offshoot/core/base/steps.ts';
import { toWireError } from '@offshoot/core/protocol/wire-error.ts';
import { sweepScratch } from './scratch.ts';
import { runServeJob } from './serve-job.ts';
import { acquireLock } from './web-lock.ts';
import type { FromWorker, Job, ToWorker } from './worker-messages.ts';

const cancelling = new AbortController();

function send(message: FromWorker): void {
  self.postMessage(message);
}

async function announceLife(): Promise<void> {
  try {
    const lock = `offshoot/workers/${crypto.randomUUID()}`;
    if (await acquireLock(lock, 0)) send({ kind: 'alive', lock });
  } catch {
    // An insecure page has no Web Locks, and can still have a workspace in memory.
  }
}

async function run(job: Job): Promise<unknown> {
  const task: TaskOptions = {
    signal: cancelling.signal,
    onProgress: (progress) => send({ kind: 'progress', progress }),
  };
  if (job.kind === 'serve') return runServeJob(job);
  if (job.kind === 'import-workspace')
    return (await import('./import-job.ts')).runImportJob(job, task);
  if (job.kind === 'recover-workspace' || job.kind === 'recover-image') {
    const recover = await import('./recover-jobs.ts');
    return job.kind === 'recover-image' ? recover.image(job, task) : recover.workspace(job, task);
  }
  const images = await import('./image-jobs.ts');
  if (job.kind === 'inspect-image') return images.inspect(job, task);
  return job.kind === 'create-image' ? images.create(job, task) : images.copy(job, task);
}

self.onmessage = ({ data }: MessageEvent<ToWorker>) => {
  if (data.kind === 'cancel') {
    cancelling.abort();
    return;
  }
  void sweepScratch();
  Promise.all([announceLife(), run(data)]).then(
    ([, result]) => send({ kind: 'done', result }),
    (error: unknown) => send({ kind: 'failed', error: toWireError(error) }),
  );
};
