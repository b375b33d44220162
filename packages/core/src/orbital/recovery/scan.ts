import { MIB } from '../../base/limits.ts';
import type { Steps } from '../../base/steps.ts';
import { frameAt, frameHeader, frameSize, headersIn, type Frame } from '../axiom/frames.ts';
import { BLOCK_BYTES } from '../blocks/allocator.ts';
import { readCheckpoint, startsAsCheckpoint, type Checkpoint } from '../store/checkpoint-format.ts';
import type { Components } from '../store/image-state.ts';

/** What is intact of one log, in order. */
export interface Remains {
  checkpoints: Checkpoint[];
  frames: Frame[];
}

/** Finds commits and checkpoints by their magic numbers, and follows no pointer. */
export function* scanImage(
  { blocks, content }: Components,
  logId: number | undefined,
): Steps<Remains> {
  const checkpoints: Checkpoint[] = [];
  const frames: Frame[] = [];
  for (let base = 0; base < blocks.size; base += MIB) {
    const bytes = blocks.bytesAt({ offset: base, size: MIB + frameHeader.size - 1 });
    for (const at of headersIn(bytes, base)) {
      const offset = base + at;
      const whole = blocks.bytesAt({ offset, size: frameSize(frameHeader.read(bytes, at)) });
      const frame = frameAt(whole, 0, offset, content.codecs);
      if (frame) frames.push(frame);
    }
    for (let at = 0; at < MIB; at += BLOCK_BYTES) {
      const checkpoint =
        startsAsCheckpoint(bytes, at) && readCheckpoint(blocks, content.codecs, base + at);
      if (checkpoint) checkpoints.push(checkpoint);
    }
    yield { phase: 'Searching the image', done: base, total: blocks.size };
  }
  frames.sort((a, b) => a.number - b.number);
  checkpoints.sort((a, b) => a.position.number - b.position.number);
  const latest = logId ?? (frames.at(-1) ?? checkpoints.at(-1))?.logId;
  return {
    checkpoints: checkpoints.filter((checkpoint) => checkpoint.logId === latest),
    frames: withoutLeftovers(frames.filter((frame) => frame.logId === latest)),
  };
}

/** Leaves out commits that failed or were dropped, whose numbers later ones took. */
function withoutLeftovers(frames: readonly Frame[]): Frame[] {
  const kept: Frame[] = [];
  for (const frame of frames) {
    const last = kept.at(-1);
    if (frame.number === last?.number) {
      // Of two with one number, the later was written knowing more to be durable, or as much.
      const isLinked = frame.previousCrc === kept.at(-2)?.crc;
      if (isLinked && frame.durableNumber > last.durableNumber) kept[kept.length - 1] = frame;
    } else if (!last) kept.push(frame);
    else if (
      frame.number === last.number + 1
        ? frame.previousCrc === last.crc
        : frame.durableNumber >= last.durableNumber
    ) {
      kept.push(frame);
    }
  }
  return kept;
}
