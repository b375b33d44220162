import { countOrAll, wholeNumber } from '../../base/arguments.ts';
import { entriesIn, type StoredEntry } from '../axiom/entries.ts';
import { positionAfter, type Extent } from '../axiom/frames.ts';
import { readFrames } from '../axiom/log-reader.ts';
import { Damage } from '../damage.ts';
import type { ImageState } from '../store/image-state.ts';
import type { LogEntry } from '../types.ts';

/** The committed entries from the start of an extent on, each with the first of its commit. */
export function* entriesFrom(
  { log, blocks }: ImageState,
  extent: Extent,
): Generator<{ entry: StoredEntry; commit: number }, void> {
  let { offset } = extent;
  for (const frame of readFrames(log, extent)) {
    let commit: number | undefined;
    for (const entry of entriesIn(frame, log.codecs, blocks.name)) {
      yield { entry, commit: (commit ??= entry.sequence) };
    }
    if (frame.number >= log.position.number) return;
    offset = positionAfter(frame).offset;
  }
  throw new Damage(blocks.name, offset, 'a commit in the log is damaged, edited or out of order.');
}

export function readLog(state: ImageState, options: { from?: number; limit?: number }): LogEntry[] {
  const { extents } = state.log;
  const limit = countOrAll('`limit`', options.limit ?? 100);
  const from = wholeNumber('`from`', options.from ?? Math.max(0, state.tip.sequence - limit + 1));
  const at = extents.findLastIndex(({ firstSequence }) => firstSequence <= from);
  const extent = extents[Math.max(0, at)] as Extent;
  const entries: LogEntry[] = [];
  if (limit === 0) return entries;
  for (const { entry, commit } of entriesFrom(state, extent)) {
    if (entry.sequence < from) continue;
    const { change, ...fields } = entry;
    const { type, ...payload } = change;
    const place = {
      ...('branch' in change && { branch: change.branch }),
      ...('path' in change && { path: change.path }),
    };
    if (entries.push({ ...fields, type, commit, ...place, payload }) >= limit) break;
  }
  return entries;
}
