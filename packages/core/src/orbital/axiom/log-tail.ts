import type { ByteRange } from '../../fs/image.ts';
import type { ContentStore } from '../content/content-store.ts';
import { objectRecord, type ObjectRecord } from '../content/object-index.ts';
import { Damage } from '../damage.ts';
import { frameHeader, headersIn, positionAfter, type Frame, type LogPosition } from './frames.ts';
import { readFrames, type LogSource } from './log-reader.ts';
import { readWitness } from './witness.ts';

/** The log after a checkpoint. */
export interface LogTail {
  frames: Frame[];
  /** The frames after this one are whole, but nothing says that they were flushed. */
  durableNumber: number;
}

export function recordsIn({ records }: Frame): ObjectRecord[] {
  return Array.from({ length: records.length / objectRecord.size }, (_, at) =>
    objectRecord.read(records, at * objectRecord.size),
  );
}

/** Reads the commits that count. A break before one that is known to have been durable is damage. */
export function readTail(
  source: LogSource,
  content: ContentStore,
  extent: ByteRange,
  after: LogPosition,
): LogTail {
  const frames = [...readFrames(source, extent, after)];
  const last = frames.at(-1);
  const end = last ? positionAfter(last) : after;
  const jump = frames.findLast(({ nextOffset }) => nextOffset > 0);
  const lastExtent = jump ? { offset: jump.nextOffset, size: jump.nextSize } : extent;
  const witness = readWitness(source.blocks, source.logId);
  const durableNumber = Math.max(
    after.number,
    last?.durableNumber ?? 0,
    witness?.durableNumber ?? 0,
    durableIn(source, lastExtent),
    witness && witness.offset !== lastExtent.offset ? durableIn(source, witness) : 0,
  );
  if (durableNumber > end.number) {
    const finding = `the log breaks off after commit ${end.number}, although commit ${durableNumber} was durable.`;
    throw new Damage(source.blocks.name, end.offset, finding);
  }
  // Content and its commit share one flush, so a commit may have landed without its content.
  const torn = frames.findIndex(
    (frame) =>
      frame.number > durableNumber && !recordsIn(frame).every((record) => content.isIntact(record)),
  );
  const whole = torn < 0 ? frames : frames.slice(0, torn);
  // An extent is zeroed along with its first commit, so without that one it holds anything.
  while ((whole.at(-1)?.nextOffset ?? 0) > 0) whole.pop();
  return { frames: whole, durableNumber };
}

/** The most that any frame in the extent vouches for, in the chain or past a break in it. */
function durableIn({ blocks, logId }: LogSource, extent: ByteRange): number {
  const bytes = blocks.bytesAt(extent);
  let most = 0;
  for (const at of headersIn(bytes, extent.offset)) {
    if (frameHeader.get.logId(bytes, at) !== logId) continue;
    most = Math.max(most, frameHeader.get.durableNumber(bytes, at));
  }
  return most;
}
