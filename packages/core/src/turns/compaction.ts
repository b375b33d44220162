import type { Steps } from '../base/steps.ts';
import { dropLeftBranches } from './context-writes.ts';
import type { Engine } from './engine.ts';
import { looseBlobs } from './raw-access.ts';
import { TableCopier } from './table-copier.ts';
import { Tables } from './tables/tables.ts';
import type { CompactOptions, CompactReport } from './types.ts';

/** A crash at any point leaves either the old files or the new ones. */
export function* compactStore(engine: Engine, options: CompactOptions): Steps<CompactReport> {
  const { state } = engine;
  const { storage, codecs } = state;
  const end = state.beginLongWrite('a compaction');
  try {
    const bytesBefore = storage.devices.totalBytes();
    // Committed first, so that nobody forks from a branch that the copy has passed over.
    if (options.dropLeftBranches) dropLeftBranches(engine);
    const { file, files } = storage.startCompaction();
    const target = new Tables(files, codecs);
    yield* new TableCopier(() => state.tables, target, codecs).run(() => looseBlobs(state).keys());
    const removedTurns = state.tables.tree.count - target.tree.count;
    const removedBlobs = state.tables.blobs.index.count - target.blobs.index.count;
    storage.replaceFiles(file, files);
    state.replaceTables(target);
    state.listeners.emit([{ kind: 'compact' }]);
    yield* storage.copyBack();
    storage.checkpoint();
    yield { phase: 'Indexing', done: 0, total: 1 };
    state.refreshIndexCache();
    return { removedTurns, removedBlobs, bytesBefore, bytesAfter: storage.devices.totalBytes() };
  } finally {
    storage.abandonCompaction();
    end();
  }
}
