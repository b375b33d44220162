/** The latest outcome of a live query. It is a new object after each read, and never changes. */
export interface LiveResult<T> {
  /** What the last successful read gave, or `undefined` before the first. */
  readonly value: T | undefined;
  /** Why the last read failed, if it did. */
  readonly error?: Error;
}

/** A store in the shape that React's `useSyncExternalStore` takes. Neither function needs `this`. */
export interface LiveQuery<T> {
  /** Calls `listener` after each read. Returns the function that stops this. */
  readonly subscribe: (listener: () => void) => () => void;
  readonly getSnapshot: () => LiveResult<T>;
}

/**
 * Keeps the result of `read` current with a workspace or an image, for as long as it has listeners.
 * One read runs at a time, and all the commits that arrive during it cause one more.
 *
 * ```ts
 * const recent = liveQuery(workspace, () => chat.last(64));
 * const { value, error } = useSyncExternalStore(recent.subscribe, recent.getSnapshot);
 * ```
 */
export function liveQuery<T>(
  source: { subscribe(listener: () => void): () => void },
  read: () => Promise<T>,
): LiveQuery<T> {
  const listeners = new Set<{ call: () => void }>();
  let result: LiveResult<T> = { value: undefined };
  let unsubscribe: (() => void) | undefined;
  let isReading = false;
  let isStale = false;

  async function readOnce(): Promise<void> {
    try {
      result = { value: await read() };
    } catch (cause) {
      const error = cause instanceof Error ? cause : new Error(String(cause), { cause });
      result = { value: result.value, error };
    }
    isReading = false;
    if (isStale && listeners.size > 0) refresh();
    for (const { call } of listeners) call();
  }

  function refresh(): void {
    isStale = isReading;
    if (isReading) return;
    isReading = true;
    void readOnce();
  }

  return {
    getSnapshot: () => result,
    subscribe(call) {
      const listener = { call };
      const isFirst = listeners.size === 0;
      if (isFirst) unsubscribe = source.subscribe(refresh);
      listeners.add(listener);
      if (isFirst) refresh();
      return () => {
        if (listeners.delete(listener) && listeners.size === 0) unsubscribe?.();
      };
    },
  };
}
