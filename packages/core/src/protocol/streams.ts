// A context's history, which is too large for one message.
import { MIB } from '../base/limits.ts';
import type { TaskOptions } from '../base/steps.ts';
import { writeJsonArray } from '../transcripts/write-json-array.ts';
import type { ReadOptions, Turn } from '../turns/types.ts';
import type { WorkspaceHost } from '../workspace/host.ts';
import type { Chunks } from './operation.ts';

const PAGE_TURNS = 256;
const PAGE_BYTES = MIB;

export function* replayPages(
  { store }: WorkspaceHost,
  _: TaskOptions,
  contextId: number,
  options: ReadOptions = {},
): Chunks<Turn[]> {
  let page: Turn[] = [];
  let bytes = 0;
  for (const turn of store.replay(contextId, options)) {
    page.push(turn);
    bytes += options.values === false ? 0 : turn.size;
    if (page.length < PAGE_TURNS && bytes < PAGE_BYTES) continue;
    yield { item: page };
    [page, bytes] = [[], 0];
  }
  if (page.length > 0) yield { item: page };
}

export function* contextJsonChunks(
  { store }: WorkspaceHost,
  _: TaskOptions,
  contextId: number,
): Chunks<Uint8Array> {
  const total = store.context(contextId).length;
  let done = 0;
  function* values(): Generator<unknown, void> {
    for (const { depth, value } of store.replay(contextId)) {
      done = depth + 1;
      yield value;
    }
  }
  for (const item of writeJsonArray(values()))
    yield { item, progress: { phase: 'Exporting', done, total } };
}
