import { NO_BYTES } from '../../base/bytes.ts';
import { writeEntry, type Tip } from '../axiom/entries.ts';
import { randomId } from '../axiom/frames.ts';
import { LogWriter } from '../axiom/log-writer.ts';
import { BLOCK_BYTES } from '../blocks/allocator.ts';
import type { ObjectIndex } from '../content/object-index.ts';
import { hashOf, type Address } from '../encoding/address.ts';
import { Writer } from '../encoding/cursor.ts';
import { encode } from '../encoding/shapes.ts';
import {
  rowsOf,
  rowsShape,
  writeCheckpoint,
  type CheckpointPlace,
  type Rows,
} from './checkpoint-format.ts';
import type { CheckpointChain, Components, ImageState, LogState } from './image-state.ts';
import { writeSuperblock } from './superblock.ts';

/** A small checkpoint is folded into the next, so that many short sessions leave no long chain. */
export function isKept(place: CheckpointPlace, position: number): boolean {
  return position === 0 || place.size > BLOCK_BYTES;
}

export function hashOfRows({ content }: Components, rows: Rows): Address {
  return hashOf(content.codecs, encode(rowsShape, rows));
}

/** Frees what `work` took if it fails before the superblock names it. */
function tentatively<T>({ blocks }: Components, work: () => T): T {
  const undo = blocks.savepoint();
  try {
    return work();
  } catch (error) {
    undo();
    throw error;
  } finally {
    blocks.settle();
  }
}

/** Writes what has changed since the last checkpoint. Every branch must be stored and committed. */
export function addCheckpoint(state: ImageState): void {
  const { blocks, content, catalog, log, tip, chain } = state;
  const { logId, position, extents } = log;
  const { kept } = chain;
  const place = tentatively(state, () =>
    writeCheckpoint(blocks, content.codecs, logId, {
      previous: chain.places[kept.places - 1],
      position,
      tip,
      extents: extents.slice(kept.extents),
      rows: rowsOf(catalog, 'changed'),
      records: content.index.slice(kept.objects),
    }),
  );
  log.flush();
  writeSuperblock(blocks, { ...place, logId, generation: ++chain.generation });
  for (const folded of chain.places.splice(kept.places, Infinity, place)) blocks.free(folded);
  if (isKept(place, kept.places)) {
    chain.kept = {
      places: chain.places.length,
      objects: content.index.count,
      extents: extents.length,
    };
    catalog.forgetChanges();
  }
  chain.sequence = tip.sequence;
  state.replayBytes = 0;
}

/**
 * Starts a new log, from a checkpoint of everything with `index` for its objects. The hash chain and
 * the numbers go on from `before`. The old log's blocks stay taken until the bitmap is rebuilt.
 */
export function startLog(
  components: Components,
  index: ObjectIndex,
  before: { tip: Tip; frames: number; generation: number },
): LogState {
  const { blocks, content, catalog } = components;
  const { codecs } = content;
  const logId = randomId();
  const rows = rowsOf(catalog, 'all');
  const entry = new Writer();
  const start = { type: 'LogStart', state: hashOfRows(components, rows) } as const;
  const tip = writeEntry(entry, codecs, before.tip, start, Date.now());
  const { log, place } = tentatively(components, () => {
    const extents = [{ ...blocks.allocate(BLOCK_BYTES), firstSequence: tip.sequence }];
    const first = { offset: extents[0]?.offset as number, number: before.frames, crc: 0 };
    const log = new LogWriter({ blocks, codecs, logId }, extents, first, 0);
    log.hasDebris = true;
    log.append(NO_BYTES, entry.view(), tip.sequence);
    const body = {
      previous: undefined,
      position: log.position,
      tip,
      extents,
      rows,
      records: index.slice(),
    };
    return { log, place: writeCheckpoint(blocks, codecs, logId, body) };
  });
  log.flush();
  const generation = before.generation + 1;
  writeSuperblock(blocks, { ...place, logId, generation });
  // Both copies must have let go of the old blocks before any is used again.
  blocks.flush();
  content.index = index;
  catalog.forgetChanges();
  const kept = { places: 1, objects: index.count, extents: 1 };
  const chain: CheckpointChain = { generation, places: [place], sequence: tip.sequence, kept };
  return { log, tip, chain, replayBytes: 0 };
}
