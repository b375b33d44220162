import { OffshootError } from '../../base/errors.ts';
import { problemAt, type Problem } from '../../base/problem.ts';
import type { Steps } from '../../base/steps.ts';
import { writeAgain } from '../../device/write-again.ts';
import { checkLink, entriesIn, type StoredEntry } from '../axiom/entries.ts';
import { positionAfter, type Extent, type Frame } from '../axiom/frames.ts';
import { readTail, recordsIn } from '../axiom/log-tail.ts';
import { EXTENT_BYTES, LogWriter } from '../axiom/log-writer.ts';
import { Damage } from '../damage.ts';
import { applyChange } from './apply-change.ts';
import { MAIN } from './catalog.ts';
import { applyRows, readCheckpoint, type Checkpoint } from './checkpoint-format.ts';
import { isKept } from './checkpoints.ts';
import { rebuildBitmap, type Components, type ImageState } from './image-state.ts';
import {
  readSuperblock,
  SUPERBLOCKS,
  writeSuperblock,
  type FoundSuperblock,
} from './superblock.ts';

export interface Loaded {
  state: ImageState;
  problems: Problem[];
}

const PHASE = 'Opening the image';

/** Oldest first. */
export function readChain({ blocks, content }: Components, found: FoundSuperblock): Checkpoint[] {
  const chain: Checkpoint[] = [];
  for (let next: Checkpoint['previous'] = found.superblock; next;) {
    const checkpoint = readCheckpoint(blocks, content.codecs, next.offset);
    if (checkpoint?.place.hash !== next.hash) {
      const finding = next.offset < blocks.size ? 'is damaged' : 'is past the end of the image';
      throw new Damage(blocks.name, next.offset, `a checkpoint ${finding}.`);
    }
    chain.push(checkpoint);
    next = checkpoint.previous;
  }
  return chain.reverse();
}

/** The state that the checkpoints give, before the rest of the log. */
export function stateOf(
  components: Components,
  found: FoundSuperblock,
  chain: Checkpoint[],
): ImageState {
  const { blocks, content, catalog } = components;
  const { logId, generation } = found.superblock;
  const extents: Extent[] = [];
  let kept = { places: 0, objects: 0, extents: 0 };
  for (const [at, checkpoint] of chain.entries()) {
    content.index.addAll(checkpoint.records);
    for (const extent of checkpoint.extents) extents.push(extent);
    applyRows(catalog, checkpoint.rows);
    if (!isKept(checkpoint.place, at)) continue;
    kept = { places: at + 1, objects: content.index.count, extents: extents.length };
    catalog.forgetChanges();
  }
  const { position, tip, place } = chain.at(-1) as Checkpoint;
  if (extents.length === 0 || !catalog.branches.rows.has(MAIN)) {
    throw new Damage(blocks.name, place.offset, 'a checkpoint lacks the log or the main branch.');
  }
  return {
    ...components,
    log: new LogWriter(
      { blocks, codecs: content.codecs, logId },
      extents,
      position,
      position.number,
    ),
    tip,
    chain: { generation, places: chain.map(({ place }) => place), sequence: tip.sequence, kept },
    replayBytes: 0,
  };
}

/** Applies a stored entry. One that the state rejects is damage. */
export function replayEntry({ blocks, catalog, nodes }: Components, entry: StoredEntry): void {
  try {
    applyChange(catalog, nodes, entry);
  } catch (error) {
    if (!(error instanceof OffshootError) || error instanceof Damage || error.code === 'EIO')
      throw error;
    const finding = `log entry ${entry.sequence} does not suit the state before it (${error.message}).`;
    throw new Damage(blocks.name, entry.offset, finding);
  }
}

/** Replays the commits after the last checkpoint, and returns those not known to be durable. */
export function* replayTail(state: ImageState): Steps<Frame[]> {
  const { blocks, content, log } = state;
  const { frames, durableNumber } = readTail(
    log,
    content,
    log.extents.at(-1) as Extent,
    log.position,
  );
  log.durableNumber = durableNumber;
  for (const [done, frame] of frames.entries()) {
    content.index.addAll(frame.records);
    for (const entry of entriesIn(frame, content.codecs, blocks.name)) {
      checkLink(state.tip, entry, blocks.name);
      replayEntry(state, entry);
      state.tip = { sequence: entry.sequence, hash: entry.hash };
    }
    const { nextOffset: offset, nextSize: size } = frame;
    if (offset > 0) log.extents.push({ offset, size, firstSequence: state.tip.sequence + 1 });
    log.position = positionAfter(frame);
    state.replayBytes += frame.size;
    yield { phase: PHASE, done, total: frames.length };
  }
  return frames.filter(({ number }) => number > durableNumber);
}

export function tornTailOf({ blocks, log }: ImageState): Problem[] {
  if (blocks.bytesAt(log.rest).every((byte) => byte === 0)) return [];
  const finding = 'the log ends in a commit that was cut short. It is dropped.';
  return [problemAt('warning', blocks.name, log.rest.offset, finding)];
}

/** Nothing may lie past the end, or else new content would be written over its place. */
export function checkLength({ blocks, content, log }: ImageState): void {
  let end = log.position.offset;
  for (let number = 0; number < content.index.count; number++) {
    const { offset, size } = content.index.range(number);
    end = Math.max(end, offset + size);
  }
  // The last extent's zeros may not have reached the disk, but its first commit has.
  for (const { offset, size } of log.extents) end = Math.max(end, offset + size - EXTENT_BYTES);
  if (end <= blocks.size) return;
  throw new Damage(
    blocks.name,
    blocks.size,
    `the image is cut short: it had at least ${end} bytes.`,
  );
}

/** Reads the superblock, the checkpoints and the log after them. It writes nothing. */
export function* load(components: Components): Steps<Loaded> {
  const { blocks } = components;
  const found = readSuperblock(blocks, blocks.name);
  const state = stateOf(components, found, readChain(components, found));
  const unproven = yield* replayTail(state);
  checkLength(state);
  rebuildBitmap(state);
  const torn = tornTailOf(state);
  const { rest } = state.log;
  const ranges = unproven.flatMap((frame) => [
    ...recordsIn(frame),
    { offset: frame.offset, size: frame.size },
  ]);
  if (found.areCopiesEqual) ranges.push(SUPERBLOCKS);
  blocks.preparation = () => {
    for (const { offset, size } of ranges) writeAgain(blocks, offset, size);
    if (torn.length > 0) blocks.zero(rest);
    if (!found.areCopiesEqual) writeSuperblock(blocks, found.superblock, found.copy);
    if (torn.length > 0 || !found.areCopiesEqual) blocks.flush();
  };
  return { state, problems: [...found.problems, ...torn] };
}
