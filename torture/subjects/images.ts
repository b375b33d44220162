// TCOW, AgentFS and Orbital, through the interface that all images have.
import type { AgentFsImage } from '@offshoot/core/agentfs/types.ts';
import type { Capabilities, FileSystem } from '@offshoot/core/fs/file-system.ts';
import { MemoryFileSystem } from '@offshoot/core/fs/memory-file-system.ts';
import { formatModule } from '@offshoot/core/inspect/formats.ts';
import { describeTree } from '@offshoot/core/testing/file-tree.ts';
import type { SeededRandom } from '@offshoot/core/testing/seeded-random.ts';
import { MemoryVolume, type ImageEngine, type ImageFormat, type Volume } from 'offshoot';
import type { Model, Session, Step, Subject } from '../subject.ts';
import { callOn, changeFiles, cloneFiles } from './file-steps.ts';

class ImageModel implements Model {
  readonly #format: ImageFormat;
  readonly #snapshots: FileSystem[] = [];
  readonly #keys = new Map<string, unknown>();
  #files: FileSystem;

  constructor(format: ImageFormat, capabilities: Capabilities) {
    this.#format = format;
    this.#files = new MemoryFileSystem(capabilities);
  }

  step(random: SeededRandom): Step {
    if (random.oneIn(15)) return { call: 'compact', args: [] };
    if (!random.oneIn(4))
      return { ...changeFiles(random, this.#files), isVolatile: this.#format === 'tcow' };
    if (this.#format === 'tcow') return { call: 'flush', args: [] };
    return this.#format === 'orbital' ? this.#snapshotStep(random) : this.#keyStep(random);
  }

  view(): string {
    const keys = [...this.#keys].sort(([a], [b]) => (a < b ? -1 : 1));
    return viewOf([this.#files, ...this.#snapshots], keys);
  }

  #snapshotStep(random: SeededRandom): Step {
    const index = random.below(this.#snapshots.length + 1);
    const snapshot = this.#snapshots[index];
    if (!snapshot) {
      this.#snapshots.push(cloneFiles(this.#files));
      return { call: 'history.snapshot', args: [] };
    }
    this.#files = cloneFiles(snapshot);
    return { call: 'history.rollback', args: [index + 1] };
  }

  #keyStep(random: SeededRandom): Step {
    const [key, value] = [`key ${random.below(5)}`, 'v'.repeat(random.below(6000))];
    if (random.oneIn(4)) {
      this.#keys.delete(key);
      return { call: 'kv.delete', args: [key] };
    }
    this.#keys.set(key, value);
    return { call: 'kv.set', args: [key, value] };
  }
}

function viewOf(trees: FileSystem[], keys: [string, unknown][]): string {
  return JSON.stringify([trees.map((files) => describeTree(files)), keys]);
}

function viewOfEngine(engine: ImageEngine): string {
  const { format, history } = engine;
  const versions =
    format === 'orbital' && history ? history.versions().map(({ id }) => history.at(id)) : [];
  const keys = format === 'agentfs' ? (engine as AgentFsImage).kv.list() : [];
  return viewOf(
    [engine, ...versions],
    keys.map(({ key, value }) => [key, value]),
  );
}

export async function createImageOn(
  volume: Volume,
  format: ImageFormat,
  files?: FileSystem,
): Promise<void> {
  const device = await volume.open('image', { create: true });
  await (await formatModule(format)).build(device, files, {});
  device.close();
}

export async function openImageOn(
  volume: Volume,
  format: ImageFormat,
  view: (engine: ImageEngine) => string,
): Promise<Session & { engine: ImageEngine }> {
  const wal = format === 'agentfs' ? await volume.open('image-wal', { create: true }) : undefined;
  const engine = await (await formatModule(format)).open(await volume.open('image'), { wal });
  return {
    engine,
    run: ({ call, args }) => callOn(engine, call, args),
    view: () => view(engine),
    verify: () => engine.verify(),
    async close() {
      try {
        engine.close();
      } finally {
        await volume.close();
      }
    },
  };
}

export function imageSubject(format: 'tcow' | 'agentfs' | 'orbital'): Subject {
  return {
    name: format,
    hasChecksums: () => format !== 'agentfs',
    async createModel() {
      const volume = new MemoryVolume();
      await createImageOn(volume, format);
      const session = await openImageOn(volume, format, viewOfEngine);
      await session.close();
      return new ImageModel(format, session.engine.capabilities);
    },
    create: (volume) => createImageOn(volume, format),
    open: (volume) => openImageOn(volume, format, viewOfEngine),
  };
}
