import { runSteps, type Steps, type TaskOptions } from '../base/steps.ts';
import type { Volume } from '../device/device.ts';
import type { Platform } from '../fs/platform.ts';
import { openEngine } from '../turns/engine.ts';
import { TurnStore } from '../turns/turn-store.ts';
import type { Change, StoreOptions } from '../turns/types.ts';

/** A workspace's engines, on the side of a connection that has the files. */
export class WorkspaceHost {
  readonly store: TurnStore;
  readonly platform: Platform;
  readonly #volume: Volume;
  #hasCompressor = false;
  #lastInLine: Promise<unknown> = Promise.resolve();

  constructor(volume: Volume, store: TurnStore, platform: Platform) {
    this.#volume = volume;
    this.store = store;
    this.platform = platform;
  }

  loadCompressor(): Promise<unknown> | undefined {
    if (this.#hasCompressor) return undefined;
    return this.store.engine.loadCompressor().then(() => (this.#hasCompressor = true));
  }

  subscribe(listener: (changes: readonly Change[]) => void): () => void {
    return this.store.subscribe(listener);
  }

  run<T>(steps: Steps<T>, task: TaskOptions): Promise<T> {
    return runSteps(steps, { ...task, pause: this.platform.pause });
  }

  /** For long work that compaction must not overlap. */
  runInLine<T>(steps: Steps<T>, task: TaskOptions): Promise<T> {
    const result = this.#lastInLine.then(() => this.run(steps, task));
    this.#lastInLine = result.catch(() => undefined);
    return result;
  }

  async close(): Promise<void> {
    try {
      this.store.close();
    } finally {
      await this.#volume.close();
    }
  }
}

/** The host owns the volume from here on, and closes it if opening fails. */
export async function openWorkspaceHost(
  volume: Volume,
  { durability, cacheBytes, ...platform }: StoreOptions & Platform,
): Promise<WorkspaceHost> {
  try {
    const store = new TurnStore(await openEngine(volume, { durability, cacheBytes }));
    return new WorkspaceHost(volume, store, platform);
  } catch (error) {
    await volume.close();
    throw error;
  }
}
