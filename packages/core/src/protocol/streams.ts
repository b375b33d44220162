// The operations whose results are too large for one message.
import { MIB } from '../base/limits.ts';
import type { TaskOptions } from '../base/steps.ts';
import type { ByteSource } from '../fs/file-system.ts';
import { openScratch } from '../fs/platform.ts';
import type { FrozenImage } from '../orbital/types.ts';
import { writeJsonArray } from '../transcripts/write-json-array.ts';
import type { ReadOptions, Turn } from '../turns/types.ts';
import type { ArchiveFile } from '../workspace/archive.ts';
import { FILES_IMAGE, STATE_DATABASE } from '../workspace/file-names.ts';
import type { WorkspaceHost } from '../workspace/host.ts';
import type { Chunk, Chunks } from './operation.ts';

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
    yield { item, progress: { phase: 'exporting', done, total } };
}

/** All three engines are copied as they are at one moment. */
export async function* archiveChunks(host: WorkspaceHost): AsyncGenerator<Chunk<Uint8Array>, void> {
  const [{ packArchive }] = await Promise.all([
    import('../workspace/archive.ts'),
    host.loadImageIfAny(),
    host.loadStateIfAny(),
  ]);
  const database = await openScratch(host.platform);
  let image: FrozenImage | undefined;
  try {
    image = host.image.loaded?.freeze();
    host.state.loaded?.copyTo(database);
    const files = [
      ...Object.values(host.store.engine.state.freeze()),
      ...named(FILES_IMAGE, image),
      ...named(STATE_DATABASE, database),
    ];
    const total = files.reduce((sum, file) => sum + file.size, 0);
    let done = 0;
    for (const item of packArchive(files)) {
      done = Math.min(total, done + item.length);
      yield { item, progress: { phase: 'exporting', done, total } };
    }
  } finally {
    image?.close();
    database.close();
  }
}

function named(name: string, bytes: ByteSource | undefined): ArchiveFile[] {
  return bytes?.size ? [{ name, size: bytes.size, read: (into, at) => bytes.read(into, at) }] : [];
}
