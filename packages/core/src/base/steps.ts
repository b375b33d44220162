import { OffshootError } from './errors.ts';

/** How far one phase of a long call is. `done` and `total` share a unit that suits the phase. */
export interface Progress {
  /** For people to read. Later releases may word it otherwise. */
  phase: string;
  done: number;
  total: number;
}

/**
 * Long work, as a generator that yields every few milliseconds. Other calls may run between two
 * steps. Calling `return()` cancels the work, which then cleans up in its `finally` blocks.
 */
export type Steps<T> = Generator<Progress, T, void>;

/** The options of every long call. */
export interface TaskOptions {
  /** Aborting it rejects the call with `ECANCELED`. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** Lets the event loop take a turn. Platforms pass one that is quicker than a timer. */
export type Pause = () => Promise<void>;

const SLICE_MS = 8;

const pauseByTimer: Pause = () => new Promise((resolve) => setTimeout(resolve, 0));

export function cancellation(signal?: AbortSignal): OffshootError {
  return new OffshootError('ECANCELED', 'The call was cancelled.', { cause: signal?.reason });
}

/** Runs all the steps at once. */
export function finish<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Returns a promise if it is time to let other calls through. Throws if the work is cancelled. */
export type Pace = () => Promise<void> | undefined;

/** Cuts long work into short slices, with a report and a turn of the event loop after each. */
export function pacer({
  signal,
  onProgress,
  pause = pauseByTimer,
}: TaskOptions & { pause?: Pause } = {}): (progress: Progress) => ReturnType<Pace> {
  let sliceEnd = Date.now() + SLICE_MS;
  const check = (): undefined => {
    if (signal?.aborted) throw cancellation(signal);
  };
  check();
  return (progress) => {
    if (Date.now() < sliceEnd) return check();
    onProgress?.(progress);
    return pause().then(() => {
      sliceEnd = Date.now() + SLICE_MS;
      check();
    });
  };
}

/** Runs the steps at the pace of `pacer`. */
export async function runSteps<T>(
  steps: Steps<T>,
  task?: TaskOptions & { pause?: Pause },
): Promise<T> {
  try {
    for (const pace = pacer(task); ;) {
      const step = steps.next();
      if (step.done) return step.value;
      const pausing = pace(step.value);
      if (pausing) await pausing;
    }
  } finally {
    steps.return(undefined as T);
  }
}
