import { cancellation } from './steps.ts';

/** Runs async jobs one after another. */
export class Line {
  #last: Promise<unknown> = Promise.resolve();

  /** If `signal` aborts while the job waits, the call rejects at once, and the job never runs. */
  run<T>(job: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    return new Promise((resolve, reject) => {
      const cancel = (): void => reject(cancellation(signal));
      if (signal?.aborted) return cancel();
      signal?.addEventListener('abort', cancel);
      const start = async (): Promise<void> => {
        signal?.removeEventListener('abort', cancel);
        if (!signal?.aborted) resolve(await job());
      };
      this.#last = this.#last.then(start).catch(reject);
    });
  }
}
