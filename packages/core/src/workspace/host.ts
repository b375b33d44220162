import { Line } from '../base/line.ts';
import { runSteps, type Steps, type TaskOptions } from '../base/steps.ts';
import type { Volume } from '../device/device.ts';
import type { Platform } from '../fs/platform.ts';
import type { Orbital } from '../orbital/types.ts';
import { openEngine } from '../turns/engine.ts';
import type { Tuning } from '../turns/store-state.ts';
import { TurnStore } from '../turns/turn-store.ts';
import type { Change, StoreOptions } from '../turns/types.ts';
import type { WorkspaceInfo } from './api.ts';
import type { ContextFiles } from './context-files.ts';
import { FILES_IMAGE } from './file-names.ts';
import { loadBoth, OnDemand } from './on-demand.ts';
import { OptionalDevices } from './optional-devices.ts';
import { stateOnVolume, type StateEngine, type StateSource } from './state.ts';

export type HostOptions = StoreOptions & Platform & { state?: StateSource };

type Loading = Promise<unknown> | undefined;

/** A workspace's engines, on the side of a connection that has the files. */
export class WorkspaceHost {
  readonly store: TurnStore;
  readonly platform: Platform;
  readonly files: OnDemand<ContextFiles>;
  readonly image: OnDemand<Orbital>;
  readonly state: OnDemand<StateEngine>;
  /** For long work that compaction must not overlap. */
  readonly line = new Line();
  readonly #volume: Volume;
  readonly #devices: OptionalDevices;
  readonly #stateSource: StateSource;
  readonly #compressor: OnDemand<true>;
  readonly #vouched = new Set<unknown>();
  #changes: Change[] = [];

  constructor(volume: Volume, devices: OptionalDevices, store: TurnStore, options: HostOptions) {
    const { durability, cacheBytes, state, ...platform } = options;
    const { readOnly } = volume;
    this.#volume = volume;
    this.#devices = devices;
    this.store = store;
    this.platform = platform;
    this.#stateSource = state ?? stateOnVolume(devices, { durability, readOnly });
    this.#compressor = new OnDemand(() => store.engine.loadCompressor().then(() => true));
    this.state = new OnDemand(() => this.#stateSource.open());
    this.files = new OnDemand(async () => {
      const { ContextFiles } = await import('./context-files.ts');
      return new ContextFiles(store.engine, this.image);
    });
    this.image = new OnDemand(async () => {
      const [{ openOrbital }] = await Promise.all([
        import('../orbital/index.ts'),
        this.files.load(),
      ]);
      return devices.openEngine([FILES_IMAGE], (device) =>
        openOrbital(device, { name: FILES_IMAGE, readOnly, durability, cacheBytes }),
      );
    });
  }

  /** A new turn has to see the files that were written before it. */
  loadForTurns(): Loading {
    return loadBoth(this.#compressor.load(), this.loadImageIfAny());
  }

  loadForReadingFiles(): Loading {
    return loadBoth(this.files.load(), this.loadImageIfAny());
  }

  /** Reading creates nothing. */
  loadImageIfAny(): Loading {
    return !this.image.loaded && this.#devices.has(FILES_IMAGE) ? this.image.load() : undefined;
  }

  loadStateIfAny(): Loading {
    return !this.state.loaded && this.#stateSource.exists() ? this.state.load() : undefined;
  }

  /** Runs writes to the turn store as one commit. */
  commitTurns(work: () => void): void {
    this.#vouch();
    const files = this.image.loaded && this.files.value;
    this.store.batch(files ? () => files.sealing(work) : work);
  }

  /** Runs writes to the image or the database as one commit, and then announces them. */
  commit<T>(engine: { batch<R>(work: () => R): R }, work: () => T): T {
    this.#vouch();
    this.#changes = [];
    const result = engine.batch(work);
    if (this.#changes.length > 0) this.store.engine.state.listeners.emit(this.#changes.splice(0));
    return result;
  }

  announce(change: Change): void {
    const last = this.#changes.at(-1);
    const isRepeat =
      change.kind === 'files' && last?.kind === 'files' && last.contextId === change.contextId;
    if (!isRepeat) this.#changes.push(change);
  }

  subscribe(listener: (changes: readonly Change[]) => void): () => void {
    return this.store.subscribe(listener);
  }

  info(): WorkspaceInfo {
    const info = this.store.info();
    const fileBytes = info.fileBytes + this.#devices.totalBytes;
    return { ...info, fileBytes, persistent: this.platform.persistent };
  }

  run<T>(steps: Steps<T>, task: TaskOptions): Promise<T> {
    return runSteps(steps, { ...task, pause: this.platform.pause });
  }

  /** Closes every engine, whichever of them fail. */
  async close(): Promise<void> {
    const engines = [await this.image.settled(), await this.state.settled(), this.store];
    const failures: unknown[] = [];
    for (const engine of engines) {
      try {
        engine?.close();
      } catch (error) {
        failures.push(error);
      }
    }
    await this.#volume.close();
    if (failures.length > 0) throw failures[0];
  }

  /** A write to one engine may rest on what another has found, which its first commit makes durable. */
  #vouch(): void {
    if (this.#volume.readOnly) return;
    // An empty commit here might start a checkpoint, which a full disk would refuse.
    this.store.engine.state.storage.vouch();
    for (const engine of [this.image.loaded, this.state.loaded]) {
      if (!engine || this.#vouched.has(engine)) continue;
      engine.batch(() => undefined);
      this.#vouched.add(engine);
    }
  }
}

/** The host owns the volume from here on, and closes it if opening fails. */
export async function openWorkspaceHost(
  volume: Volume,
  options: HostOptions,
  tuning?: Tuning,
): Promise<WorkspaceHost> {
  const { durability, cacheBytes } = options;
  const devices = new OptionalDevices(volume);
  const opening = [
    openEngine(volume, { durability, cacheBytes }, tuning),
    devices.openExisting(),
  ] as const;
  try {
    const [engine] = await Promise.all(opening);
    return new WorkspaceHost(volume, devices, new TurnStore(engine), options);
  } catch (error) {
    await Promise.allSettled(opening);
    await volume.close();
    throw error;
  }
}
