import { useLayoutEffect, useState } from 'preact/hooks';

export interface Loaded<T> {
  /** The latest result. It stays while the next one loads, so that nothing flickers. */
  value?: T;
  error?: unknown;
}

/** Runs `load` whenever `inputs` change, aborting the run before and ignoring its result. */
export function useAsync<T>(
  load: (signal: AbortSignal) => Promise<T>,
  inputs: readonly unknown[],
): Loaded<T> {
  const [loaded, setLoaded] = useState<Loaded<T>>({});
  useLayoutEffect(() => {
    const controller = new AbortController();
    const settle = (result: Loaded<T>): void => {
      if (!controller.signal.aborted) setLoaded(result);
    };
    load(controller.signal).then(
      (value) => settle({ value }),
      (error: unknown) => settle({ error }),
    );
    return () => controller.abort();
  }, inputs);
  return loaded;
}
