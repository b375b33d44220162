import { OffshootError } from '@offshoot/core/base/errors.ts';
import { cancellation, type TaskOptions } from '@offshoot/core/base/steps.ts';
import type { ClientPort, Reply } from '@offshoot/core/protocol/messages.ts';
import { fromWireError } from '@offshoot/core/protocol/wire-error.ts';
import { whenFreed } from './tab-locks.ts';
import type { FromWorker, Job, ToWorker } from './worker-messages.ts';

export interface RunningWorker<Result = unknown> {
  result: Result;
  /**
   * Carries calls on the worker's own channel, which is quicker than a `MessageChannel`. It fails
   * when the worker crashes or is killed, and closing it ends the worker.
   */
  port: ClientPort;
}

function cannotStart(cause: unknown): OffshootError {
  return new OffshootError(
    'ENOTSUP',
    "Offshoot's worker did not start. Check that its script is served from this origin, and that " +
      'the Content-Security-Policy allows workers.',
    { cause },
  );
}

function workerGone(cause?: unknown): OffshootError {
  return new OffshootError(
    'ECLOSED',
    "Offshoot's worker has ended. Writes that resolved are stored, and those in flight may be. " +
      'Open the files again.',
    { cause },
  );
}

function spawn(): Worker {
  try {
    // Bundlers find the worker by this exact form.
    return new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
  } catch (cause) {
    throw cannotStart(cause);
  }
}

/** Starts a worker on a job, and resolves when it reports `done`. On any failure it is stopped. */
export function startWorker<Result>(
  job: Job,
  { signal, onProgress }: TaskOptions = {},
): Promise<RunningWorker<Result>> {
  return new Promise((resolve, reject) => {
    if (signal?.aborted) throw cancellation(signal);
    const worker = spawn();
    const watching = new AbortController();
    let hasAnswered = false;
    let announceEnd: (reason: OffshootError) => void;
    const ended = new Promise<OffshootError>((resolve) => (announceEnd = resolve));

    function end(reason: OffshootError): void {
      worker.terminate();
      watching.abort();
      announceEnd(reason);
      reject(reason);
    }

    function send(message: ToWorker): void {
      try {
        worker.postMessage(message);
      } catch (cause) {
        end(new OffshootError('EINVAL', 'The arguments of a call cannot be sent.', { cause }));
      }
    }

    const port: ClientPort = {
      send: (requests) => worker.postMessage(requests),
      listen(receive, fail) {
        worker.onmessage = ({ data }: MessageEvent<Reply[] | FromWorker>) => {
          if (Array.isArray(data)) receive(data);
        };
        void ended.then(fail);
      },
      close: () => end(workerGone()),
    };

    // There is no telling which call the message belonged to, so none may be left waiting.
    worker.onmessageerror = () => end(workerGone());
    worker.onerror = (event) => {
      // The failure is reported through the calls, so it is not an uncaught one.
      event.preventDefault();
      const cause = event.message ? new Error(event.message) : undefined;
      end(hasAnswered ? workerGone(cause) : cannotStart(cause));
    };
    worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
      hasAnswered = true;
      switch (data.kind) {
        case 'alive':
          return whenFreed(data.lock, watching.signal, () => end(workerGone()));
        case 'progress':
          return onProgress?.(data.progress);
        case 'done': {
          resolve({ result: data.result as Result, port });
          return;
        }
        case 'failed': {
          end(fromWireError(data.error));
          return;
        }
      }
    };
    // The worker cleans up before it answers, so it is asked to stop rather than terminated.
    signal?.addEventListener('abort', () => send({ kind: 'cancel' }), { signal: watching.signal });
    send(job);
  });
}

/** Does one job in a worker of its own. */
export async function runInWorker<Result>(job: Job, task: TaskOptions): Promise<Result> {
  const { result, port } = await startWorker<Result>(job, task);
  void port.close();
  return result;
}
