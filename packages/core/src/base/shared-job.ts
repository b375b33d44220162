import { cancellation, finish, runSteps, type Steps, type TaskOptions } from './steps.ts';

/** From this phase on a job has taken effect, and can no longer be cancelled. */
export const MOVING = 'Moving into place';

/** One long change at a time. Reads go on between its steps, and another change first runs them to their end. */
export class SharedJob {
  #finishNow: (() => void) | undefined;

  /** Runs the rest of the job, if there is one. Its outcome goes to whoever started it. */
  finish(): void {
    const finishNow = this.#finishNow;
    this.#finishNow = undefined;
    finishNow?.();
  }

  async run<T>(steps: Steps<T>, { signal, ...pacing }: TaskOptions = {}): Promise<T> {
    this.finish();
    if (signal?.aborted) throw cancellation(signal);
    return runSteps(this.#share(steps, signal), pacing);
  }

  *#share<T>(steps: Steps<T>, signal: AbortSignal | undefined): Steps<T> {
    let outcome: (() => T) | undefined;
    const finishNow = (): void => {
      try {
        const value = finish(steps);
        outcome = () => value;
      } catch (error) {
        outcome = () => {
          throw error;
        };
      }
    };
    try {
      for (;;) {
        this.#finishNow = undefined;
        const step = steps.next();
        if (step.done) return step.value;
        this.#finishNow = finishNow;
        yield step.value;
        if (outcome) return outcome();
        if (signal?.aborted && step.value.phase !== MOVING) throw cancellation(signal);
      }
    } finally {
      if (this.#finishNow === finishNow) this.#finishNow = undefined;
      steps.return(undefined as T);
    }
  }
}
