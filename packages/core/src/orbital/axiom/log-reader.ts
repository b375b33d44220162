import type { Codecs } from '../../codec/codecs.ts';
import type { ByteRange } from '../../fs/image.ts';
import type { BlockService } from '../blocks/block-service.ts';
import { frameAt, positionAfter, type Frame, type LogPosition } from './frames.ts';

export interface LogSource {
  blocks: BlockService;
  codecs: Codecs;
  logId: number;
}

/**
 * The chain of frames from `after`, which is in `extent`, for as long as it is intact. Without
 * `after`, it starts with whatever frame is first in the extent.
 */
export function* readFrames(
  { blocks, codecs, logId }: LogSource,
  extent: ByteRange,
  after?: LogPosition,
): Generator<Frame, void> {
  let position = after;
  let base = extent.offset;
  let bytes = blocks.bytesAt(extent);
  for (;;) {
    const frame = frameAt(bytes, (position?.offset ?? base) - base, base, codecs);
    if (frame?.logId !== logId) return;
    if (position && (frame.previousCrc !== position.crc || frame.number !== position.number + 1)) {
      return;
    }
    yield frame;
    position = positionAfter(frame);
    if (frame.nextOffset === 0) continue;
    base = frame.nextOffset;
    bytes = blocks.bytesAt({ offset: base, size: frame.nextSize });
  }
}
