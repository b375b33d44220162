import { hasCode, OffshootError } from '../base/errors.ts';
import { Line } from '../base/line.ts';
import { Listeners } from '../base/listeners.ts';
import type { Pause, TaskOptions } from '../base/steps.ts';
import type { AgentFsImage } from '../agentfs/types.ts';
import type { Device, Volume } from '../device/device.ts';
import type { FileSystem } from '../fs/file-system.ts';
import type { History, ImageEngine, LayerWriter, Version } from '../fs/image.ts';
import type { Platform } from '../fs/platform.ts';
import type { Orbital } from '../orbital/types.ts';
import type { FilesSource, ImageChange, SourceOptions } from './api.ts';
import { detectFormat, openImageEngine } from './formats.ts';
import { Opened } from './opened.ts';
import { openImageSource } from './source.ts';

export const IMAGE_DEVICE = 'image';
export const WAL_DEVICE = 'image-wal';

/** Where an image is kept: the devices of those two names. */
export type ImagePlace = Pick<Volume, 'readOnly' | 'open' | 'close'>;

/** An open image, on the side of a connection that has the files. */
export class ImageHost {
  readonly engine: ImageEngine;
  readonly device: Device;
  readonly platform: Platform;
  /** For long work that changes the image. */
  readonly line = new Line();
  /** Counts the commits, so that a reader of the device can tell that it has changed. */
  commits = 0;
  /** Counts the imports and compactions. Nothing else can disturb a reader of a version. */
  longWrites = 0;
  /** Set while a layer is written in steps. It never rejects. */
  writingLayer: Promise<unknown> | undefined;
  readonly #release: () => Promise<void> | void;
  readonly #listeners = new Listeners<readonly ImageChange[]>();
  readonly #pending = new Set<ImageChange['kind']>();

  constructor(
    engine: ImageEngine,
    device: Device,
    platform: Platform,
    release: () => Promise<void> | void,
  ) {
    this.engine = engine;
    this.device = device;
    this.platform = platform;
    this.#release = release;
  }

  get history(): History {
    if (this.engine.history) return this.engine.history;
    throw this.lacks('layers or snapshots');
  }

  get agentFs(): AgentFsImage {
    if (this.engine.format === 'agentfs') return this.engine as AgentFsImage;
    throw this.lacks('keys, tool calls or tables');
  }

  get orbital(): Orbital {
    if (this.engine.format === 'orbital') return this.engine as Orbital;
    throw this.lacks('log');
  }

  lacks(what: string): OffshootError {
    return new OffshootError('ENOTSUP', `The ${this.engine.format} format has no ${what}.`);
  }

  filesAt(versionId: number | undefined): FileSystem {
    return versionId === undefined ? this.engine : this.history.at(versionId);
  }

  /** Notes what the running call changes, which `publish` then tells the listeners. */
  changed(...kinds: ImageChange['kind'][]): void {
    for (const kind of kinds) this.#pending.add(kind);
  }

  publish(): void {
    if (this.#pending.size === 0) return;
    const changes = [...this.#pending].map((kind) => ({ kind }));
    this.#pending.clear();
    this.commits++;
    this.#listeners.emit(changes);
  }

  /** In TCOW a flush may add a layer. */
  flush(): Promise<void> {
    const { size } = this.device;
    return this.#commit(
      () => this.engine.flush(),
      (writer, task) => writer.flush(task),
      () => (this.device.size === size ? [] : ['versions']),
    );
  }

  snapshot(label?: string): Promise<Version> {
    return this.#commit(
      () => this.history.snapshot(label),
      (writer, task) => writer.snapshot(label, task),
      () => ['versions'],
    );
  }

  rollback(versionId: number): Promise<void> {
    return this.#commit(
      () => this.history.rollback(versionId),
      (writer, task) => writer.rollback(versionId, task),
      () => ['files', 'versions'],
    );
  }

  subscribe(listener: (changes: readonly ImageChange[]) => void): () => void {
    return this.#listeners.add(listener);
  }

  async close(): Promise<void> {
    try {
      this.engine.close();
    } finally {
      await this.#release();
    }
  }

  /** Starts at once, so that it keeps its place among the calls. Nothing cancels it. */
  async #commit<T>(
    atOnce: () => T,
    inSteps: (writer: LayerWriter, task: TaskOptions & { pause?: Pause }) => Promise<T>,
    changes: () => ImageChange['kind'][],
  ): Promise<T> {
    const announce = (result: T): T => {
      this.changed(...changes());
      this.publish();
      return result;
    };
    const { layerWriter } = this.engine;
    if (!layerWriter) return announce(atOnce());
    const done = inSteps(layerWriter, { pause: this.platform.pause }).then(announce);
    const writing = Promise.allSettled([done]).then(() => {
      if (this.writingLayer === writing) this.writingLayer = undefined;
    });
    this.writingLayer = writing;
    return done;
  }
}

/** The host owns the place from here on, and closes it if opening fails. */
export async function openImageHost(
  place: ImagePlace,
  platform: Platform,
  { name }: { name?: string } = {},
): Promise<ImageHost> {
  try {
    const device = await place.open(IMAGE_DEVICE);
    const wal = detectFormat(device) === 'agentfs' ? await openWal(place) : undefined;
    const engine = await openImageEngine(device, { name, wal, readOnly: place.readOnly });
    return new ImageHost(engine, device, platform, () => place.close());
  } catch (error) {
    await place.close();
    throw error;
  }
}

/** Opens a source read-only, where it is. */
export async function inspectSource(
  source: FilesSource,
  platform: Platform,
  options: SourceOptions = {},
): Promise<ImageHost> {
  const opened = new Opened();
  try {
    const found = await openImageSource(source, platform, options, opened);
    const engine = await openImageEngine(found.device, { ...found, readOnly: true });
    return new ImageHost(engine, found.device, platform, () => opened.close());
  } catch (error) {
    opened.close();
    throw error;
  }
}

async function openWal(place: ImagePlace): Promise<Device | undefined> {
  try {
    return await place.open(WAL_DEVICE, { create: !place.readOnly });
  } catch (error) {
    if (hasCode(error, 'ENOENT')) return undefined;
    throw error;
  }
}
