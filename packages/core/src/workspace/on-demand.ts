import { assert } from '../base/errors.ts';

/** Something that is loaded by its first use. After a failure, the next use tries again. */
export class OnDemand<T> {
  loaded: T | undefined;
  readonly #open: () => Promise<T>;
  #loading: Promise<unknown> | undefined;

  constructor(open: () => Promise<T>) {
    this.#open = open;
  }

  get value(): T {
    assert(this.loaded !== undefined, 'the engine to be loaded');
    return this.loaded;
  }

  /** Returns nothing once it is loaded, so that calls do not wait. */
  load(): Promise<unknown> | undefined {
    if (this.loaded !== undefined) return undefined;
    return (this.#loading ??= this.#open()
      .then((value) => (this.loaded = value))
      .finally(() => (this.#loading = undefined)));
  }

  /** Waits for a load that has begun, whatever comes of it. */
  async settled(): Promise<T | undefined> {
    await this.#loading?.catch(() => undefined);
    return this.loaded;
  }
}

export function loadBoth(
  a: Promise<unknown> | undefined,
  b: Promise<unknown> | undefined,
): Promise<unknown> | undefined {
  return a && b ? Promise.all([a, b]) : (a ?? b);
}
