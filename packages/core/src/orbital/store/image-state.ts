import type { Codecs } from '../../codec/codecs.ts';
import type { Device } from '../../device/device.ts';
import type { ByteRange } from '../../fs/image.ts';
import type { Tip } from '../axiom/entries.ts';
import type { LogWriter } from '../axiom/log-writer.ts';
import { BLOCK_BYTES, BlockAllocator, blocksOf } from '../blocks/allocator.ts';
import { BlockService } from '../blocks/block-service.ts';
import { ContentStore } from '../content/content-store.ts';
import { NodeStore } from '../tree/node-store.ts';
import { Catalog } from './catalog.ts';
import type { CheckpointPlace } from './checkpoint-format.ts';

/** The components, each on top of the one before. */
export interface Components {
  blocks: BlockService;
  content: ContentStore;
  nodes: NodeStore;
  catalog: Catalog;
}

/** The checkpoints that together state all up to one place in the log. */
export interface CheckpointChain {
  generation: number;
  /** Oldest first. */
  places: CheckpointPlace[];
  /** The last log entry that they cover. */
  sequence: number;
  /** The next checkpoint keeps this many places, and says all that those do not. */
  kept: { places: number; objects: number; extents: number };
}

/** Where the log and the checkpoints stand. */
export interface LogState {
  log: LogWriter;
  tip: Tip;
  chain: CheckpointChain;
  /** How much of the log opening would replay. */
  replayBytes: number;
}

export type ImageState = Components & LogState;

export const HEADER: ByteRange = { offset: 0, size: BLOCK_BYTES };

/** How the bound on the caches is divided. */
export const CACHE_SHARES = { metadata: 1 / 2, blocks: 3 / 8, paths: 1 / 8 };

export function createComponents(
  device: Device,
  name: string,
  codecs: Codecs,
  cacheBytes: number,
): Components {
  const blocks = new BlockService(device, name);
  blocks.allocator.mark(blocksOf(HEADER));
  const content = new ContentStore(blocks, codecs, Math.floor(cacheBytes * CACHE_SHARES.blocks));
  const nodes = new NodeStore(content, Math.floor(cacheBytes * CACHE_SHARES.metadata));
  return { blocks, content, nodes, catalog: new Catalog() };
}

/** The bitmap is not stored: a block is in use exactly if something here lies in it. */
export function rebuildBitmap({ blocks, content, log, chain }: ImageState): void {
  const allocator = new BlockAllocator();
  for (const range of [HEADER, ...log.extents, ...chain.places]) allocator.mark(blocksOf(range));
  const { index } = content;
  for (let number = 0; number < index.count; number++)
    allocator.mark(blocksOf(index.range(number)));
  blocks.allocator = allocator;
  content.packer.leaveBlock();
}
