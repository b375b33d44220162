import { KIB, MIB } from '../../base/limits.ts';
import type { Components } from './image-state.ts';

export type Purpose = 'writing' | 'deleting' | 'collecting';

export const MIN_LIMIT_BYTES = 64 * KIB;

const DELETION_BYTES = 8 * KIB;
const COLLECTION_BYTES = 16 * KIB;
const CATALOG_ROW_BYTES = 64;

/** How far the image may grow. Room is held back, so that a full one can still delete and collect. */
export function limitFor(
  { content, catalog }: Components,
  maxBytes: number,
  purpose: Purpose,
): number {
  if (purpose === 'collecting') return maxBytes;
  const shareBytes = Math.min(maxBytes / 32, 4 * MIB);
  // A collection stores the changed directories, and then writes the whole index and catalog.
  const checkpointBytes = content.index.sizeBytes + catalog.rowCount * CATALOG_ROW_BYTES;
  const deleting = maxBytes - COLLECTION_BYTES - shareBytes - checkpointBytes;
  return purpose === 'deleting' ? deleting : deleting - DELETION_BYTES - shareBytes;
}
