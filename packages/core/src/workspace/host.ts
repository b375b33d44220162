import { runSteps, type Pause, type Steps, type TaskOptions } from '../base/steps.ts';
import type { Device, Volume } from '../device/device.ts';
import { openEngine } from '../turns/engine.ts';
import { TurnStore } from '../turns/turn-store.ts';
import type { StoreOptions } from '../turns/types.ts';

/** What a host needs of the place that it runs in. */
export interface Platform {
  persistent: boolean;
  pause?: Pause;
  openBlob: (blob: Blob) => Device | Promise<Device>;
}

/** A workspace's engines, on the side of a connection that has the files. */
export class WorkspaceHost {
  readonly store: TurnStore;
  readonly platform: Platform;
  readonly #volume: Volume;
  #lastInLine: Promise<unknown> = Promise.resolve();

  constructor(volume: Volume, store: TurnStore, platform: Platform) {
    this.#volume = volume;
    this.store = store;
    this.platform = platform;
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
  { persistent, pause, openBlob, durability, cacheBytes }: StoreOptions & Platform,
): Promise<WorkspaceHost> {
  try {
    const store = new TurnStore(await openEngine(volume, { durability, cacheBytes }));
    return new WorkspaceHost(volume, store, { persistent, pause, openBlob });
  } catch (error) {
    await volume.close();
    throw error;
  }
}
