import { checkDurability, wholeNumber } from '../base/arguments.ts';
import { OffshootError } from '../base/errors.ts';
import { MIB } from '../base/limits.ts';
import { loadCodecs, type Codecs } from '../codec/codecs.ts';
import type { Volume } from '../device/device.ts';
import { FILES_IMAGE } from './file-names.ts';
import { openStoreDevices } from './storage/store-devices.ts';
import { StoreState, type Tuning } from './store-state.ts';
import { TurnReader } from './turn-reader.ts';
import type { StoreInfo, TurnStoreOptions } from './types.ts';

const DEFAULT_CACHE_BYTES = 32 * MIB;

/** What the operations of one open store share. */
export interface Engine {
  readonly state: StoreState;
  readonly reader: TurnReader;
  readonly durability: StoreInfo['durability'];
  readonly compress: Codecs['compress'];
  /** Until this has been awaited, payloads are stored raw. */
  readonly loadCompressor: () => Promise<void>;
  readonly canCompress: () => boolean;
  /** A workspace's say in an append: the root for a turn after this row, if its files differ. */
  sealFiles?: (contextId: number, parent: number) => Uint8Array | undefined;
  /** The volume has a workspace's files, and no workspace is here to take them along with a head. */
  hasUntendedFiles?: boolean;
}

export async function openEngine(
  volume: Volume,
  options: TurnStoreOptions,
  tuning?: Partial<Tuning>,
): Promise<Engine> {
  const { durability = 'strict', cacheBytes = DEFAULT_CACHE_BYTES, compress } = options;
  checkDurability(durability);
  wholeNumber('`cacheBytes`', cacheBytes);
  const loading = loadCodecs();
  // Failing to open comes first; a failure to load is thrown below.
  loading.catch(() => undefined);
  const devices = await openStoreDevices(volume, volume.readOnly);
  try {
    const codecs = await loading;
    const state = new StoreState(devices, codecs, durability === 'relaxed', tuning);
    let canCompress = true;
    return {
      state,
      reader: new TurnReader(state, cacheBytes),
      durability,
      compress: compress ?? ((bytes) => codecs.compress(bytes)),
      async loadCompressor() {
        canCompress = compress !== undefined || (await codecs.loadCompressor());
      },
      canCompress: () => canCompress,
    };
  } catch (error) {
    devices.close();
    throw error;
  }
}

export function checkHeadsMayMove({ hasUntendedFiles }: Engine): void {
  if (!hasUntendedFiles) return;
  throw new OffshootError(
    'ENOTSUP',
    `This store has files in ${FILES_IMAGE}, which a head would leave behind. Use openWorkspace to append or rewind.`,
  );
}

export function describeStore(engine: Engine): StoreInfo {
  const { storage, tables, repairs } = engine.state;
  const { tree, blobs } = tables;
  return {
    format: 'turns',
    contexts: tables.contexts.count,
    turns: tree.count,
    unreachableTurns: tree.count - tree.keptCount,
    blobs: blobs.index.count,
    payloadBytes: tables.log.payloadBytes + tables.notes.patchBytes,
    ...blobs.totals,
    fileBytes: storage.devices.totalBytes(),
    patchSeq: tables.highestIds.patch,
    compression: engine.canCompress() ? 'zstd' : 'none',
    durability: engine.durability,
    readOnly: storage.devices.readOnly,
    cache: engine.reader.cacheStats,
    repairs: repairs.map((problem) => ({ ...problem })),
  };
}
