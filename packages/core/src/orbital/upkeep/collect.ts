import { hasCode, OffshootError } from '../../base/errors.ts';
import { KIB } from '../../base/limits.ts';
import type { Steps } from '../../base/steps.ts';
import type { ImageCompactReport } from '../../fs/image.ts';
import { blocksFor, BLOCK_BYTES } from '../blocks/allocator.ts';
import { Packer } from '../blocks/packer.ts';
import { ObjectIndex } from '../content/object-index.ts';
import { startLog } from '../store/checkpoints.ts';
import { rebuildBitmap } from '../store/image-state.ts';
import type { Store } from '../store/store.ts';
import { erase } from './erase.ts';
import { liveObjects } from './mark.ts';
import { byOffset, lastObjects, scatteredObjects, type Placed } from './plan-moves.ts';

const STEP_BYTES = 512 * KIB;
const LOWERING_ROUNDS = 3;

/**
 * Drops what nothing reaches, packs the rest towards the start, and zeroes all in between. Nothing
 * is overwritten until a durable checkpoint has let go of it, so a crash at any point loses nothing.
 */
export function* collect(store: Store): Steps<ImageCompactReport> {
  store.checkWritable();
  store.checkIdle('compact');
  if (store.isCollecting) throw new OffshootError('EBUSY', 'The image is being compacted already.');
  store.isCollecting = true;
  try {
    const { blocks, content } = store.state;
    const bytesBefore = blocks.size;
    restart(store, yield* liveObjects(store));
    yield* pack(store);
    yield* erase(store);
    content.cache.clear();
    return { bytesBefore, bytesAfter: blocks.size };
  } finally {
    store.isCollecting = false;
  }
}

/** Makes `index` the image's whole index, and frees all else, the old log too. */
function restart(store: Store, index: ObjectIndex): void {
  const { state } = store;
  const before = {
    tip: state.tip,
    frames: state.log.position.number,
    generation: state.chain.generation,
  };
  Object.assign(state, startLog(state, index, before));
  rebuildBitmap(state);
}

function* pack(store: Store): Steps<void> {
  const { state } = store;
  const { blocks, content } = state;
  yield* asRoomAllows(store, move(store, scatteredObjects(byOffset(content.index)), false));
  for (let round = 0, hasMoved = true; round < LOWERING_ROUNDS && hasMoved; round++) {
    hasMoved = yield* asRoomAllows(
      store,
      move(store, lastObjects(byOffset(content.index), blocks.allocator), true),
    );
  }
  // The checkpoint and the log were written while the blocks below them were still taken.
  for (let round = 0; round < 2; round++) {
    const own = [...state.log.extents, ...state.chain.places];
    const last = own.find(
      ({ offset, size }) => offset + size === blocks.allocator.end * BLOCK_BYTES,
    );
    if (!last || blocks.allocator.find(blocksFor(last.size)) * BLOCK_BYTES > last.offset) return;
    yield* asRoomAllows(store, relocate(store, new Map()));
  }
}

/** Packing only saves room, so a lack of room ends a round and not the collection. */
function* asRoomAllows(store: Store, steps: Steps<boolean>): Steps<boolean> {
  try {
    return yield* steps;
  } catch (error) {
    if (hasCode(error, 'ENOSPC') && !store.state.blocks.hasFailed) return false;
    throw error;
  }
}

/** Copies objects to the lowest free blocks, and then points the index at the copies. */
function* move(store: Store, objects: readonly Placed[], onlyDown: boolean): Steps<boolean> {
  const { state } = store;
  const packer = new Packer(state.blocks);
  const offsets = new Map<number, number>();
  try {
    let stepBytes = 0;
    for (const object of objects) {
      const offset = tryPlace(store, packer, object, onlyDown);
      if (offset !== undefined) offsets.set(object.number, offset);
      if ((stepBytes += object.size) < STEP_BYTES) continue;
      stepBytes = 0;
      yield { phase: 'Packing', done: offsets.size, total: objects.length };
    }
    packer.drain();
    return offsets.size > 0 && (yield* relocate(store, offsets));
  } finally {
    // Frees the copies if they were never put to use.
    rebuildBitmap(state);
  }
}

function tryPlace(
  store: Store,
  packer: Packer,
  object: Placed,
  onlyDown: boolean,
): number | undefined {
  const { blocks } = store.state;
  const bytes = blocks.bytesAt(object);
  // The checkpoint that follows needs the room that is held back.
  store.limit.allow('deleting');
  return packer.placeBelow(bytes, Math.min(blocks.limitBytes, onlyDown ? object.offset : Infinity));
}

function* relocate(store: Store, offsets: ReadonlyMap<number, number>): Steps<boolean> {
  yield { phase: 'Packing', done: offsets.size, total: offsets.size };
  store.storeForCollection();
  const index = new ObjectIndex();
  index.addAll(store.state.content.index.slice());
  for (const [number, offset] of offsets) index.move(number, offset);
  restart(store, index);
  return true;
}
