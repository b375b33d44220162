import type { ByteRange } from './image.ts';

export function endOf(range: ByteRange): number {
  return range.offset + range.size;
}
