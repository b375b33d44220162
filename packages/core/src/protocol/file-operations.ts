// What a client can ask of a workspace's files. Their code loads with the first such call.
import type { TaskOptions } from '../base/steps.ts';
import type { FilesSource, ImportFilesOptions } from '../inspect/api.ts';
import type { ExportChoice, ExportPieces } from '../inspect/export-files.ts';
import type { ApplyOptions, FilesRef } from '../workspace/api.ts';
import type { WorkspaceHost } from '../workspace/host.ts';
import { loadBoth, OnDemand } from '../workspace/on-demand.ts';
import { findContext, findParent } from '../turns/lookup.ts';
import { callFiles } from './named-calls.ts';
import { Declare, type Commit } from './operation.ts';

const calls = new OnDemand(() => import('../fs/file-calls.ts'));
const moves = new OnDemand(() => import('../workspace/move-files.ts'));

const reading = new Declare<WorkspaceHost>({
  prepare: (host) => loadBoth(calls.load(), host.loadForReadingFiles()),
});
/** A read-only image refuses each call by itself, with the call's own path. */
const commit: Commit<WorkspaceHost> = (host, work) =>
  host.image.value.readOnly ? work() : host.commit(host.image.value, work);
const writing = new Declare<WorkspaceHost>({
  prepare: (host) => loadBoth(calls.load(), host.image.load()),
  commit,
});
const readingMoves = new Declare<WorkspaceHost>({
  prepare: (host) => loadBoth(moves.load(), host.loadForReadingFiles()),
});
const writingMoves = new Declare<WorkspaceHost>({
  prepare: (host) => loadBoth(moves.load(), host.image.load()),
  commit,
});

async function* exportHistory(
  host: WorkspaceHost,
  task: TaskOptions,
  contextId: number,
): ExportPieces {
  yield* (await import('../workspace/export-history.ts')).exportHistory(host, task, contextId);
}

export const FILE_OPERATIONS = {
  readFiles: reading.read((host, files: FilesRef, name: string, args: unknown[]) =>
    callFiles(calls.value.FILE_READS, host.files.value.at(files), name, args),
  ),
  writeFiles: writing.write((host, which: FilesRef, name: string, args: unknown[]) => {
    const { FILE_WRITES } = calls.value;
    const files = host.files.value;
    // A turn's files refuse by themselves, and name the path.
    if (typeof which === 'number') return callFiles(FILE_WRITES, files.at(which), name, args);
    const { contextId } = which;
    const result = files.write(contextId, (branch) => callFiles(FILE_WRITES, branch, name, args));
    host.announce({ kind: 'files', contextId });
    return result;
  }),
  diff: reading.readingTask((host, task, from: FilesRef, to: FilesRef) =>
    host.run(host.files.value.diff(from, to), task),
  ),
  changes: reading.readingTask((host, task, contextId: number) =>
    host.run(host.files.value.diff(host.store.context(contextId).headId, { contextId }), task),
  ),
  // Alone, so that the append which made a branch stale is durable before that branch goes.
  rewind: reading.writeAlone((host, contextId: number, turnId: number) => {
    const { tables } = host.store.engine.state;
    findContext(tables, contextId);
    findParent(tables, turnId);
    host.files.value.forget(contextId, turnId);
    host.store.rewind(contextId, turnId);
  }),
  applyFiles: writingMoves.write(
    (host, contextId: number, from: FilesRef, options?: ApplyOptions) =>
      moves.value.applyFiles(host, contextId, from, options),
  ),
  planApply: readingMoves.read((host, contextId: number, from: FilesRef, options?: ApplyOptions) =>
    moves.value.applyFiles(host, contextId, from, { ...options, dryRun: true }),
  ),
  importFiles: writingMoves.task(
    (
      host,
      task,
      contextId: number,
      source: FilesSource,
      options: Pick<ImportFilesOptions, 'path' | 'wal'>,
    ) => moves.value.importFiles(host, task, contextId, source, options),
  ),
  exportFiles: readingMoves.stream((host, task, files: FilesRef, choice: ExportChoice) =>
    moves.value.exportFilesOf(host, task, files, choice),
  ),
  exportHistory: reading.stream(exportHistory),
};
