// Files into a context, out of a workspace, and from one branch to another.
import { OffshootError } from '../base/errors.ts';
import { finish, type TaskOptions } from '../base/steps.ts';
import { applyChanges } from '../fs/apply-changes.ts';
import { copyTree } from '../fs/copy.ts';
import type { CopyReport, FileSystem } from '../fs/file-system.ts';
import { lookUp } from '../fs/lookup.ts';
import { NAME_OF_DIRECTORY, skipped } from '../fs/losses.ts';
import { planMerge } from '../fs/merge.ts';
import { joinPath } from '../fs/path.ts';
import type { FilesSource, ImportFilesOptions } from '../inspect/api.ts';
import { exportFiles, type ExportChoice, type ExportPieces } from '../inspect/export-files.ts';
import { withFiles } from '../inspect/source.ts';
import type { OrbitalFiles } from '../orbital/types.ts';
import type { ApplyOptions, ApplyReport, FilesRef } from './api.ts';
import type { WorkspaceHost } from './host.ts';

/** Fills a scratch branch in steps, and then moves its entries over in one commit. */
export async function importFiles(
  host: WorkspaceHost,
  task: TaskOptions,
  contextId: number,
  source: FilesSource,
  { path = '/', wal }: Pick<ImportFilesOptions, 'path' | 'wal'>,
): Promise<CopyReport> {
  const files = host.files.value;
  host.store.context(contextId);
  const scratch = files.scratchBranch();
  try {
    const report = await withFiles(source, host.platform, { ...task, wal }, (from) =>
      host.run(copyTree(from, scratch.files), task),
    );
    host.commit(host.image.value, () =>
      files.write(contextId, (target) => {
        target.mkdir(path, { recursive: true });
        graftAll(scratch, '/', target, target.realpath(path), report);
        host.announce({ kind: 'files', contextId });
      }),
    );
    return report;
  } finally {
    scratch.release();
  }
}

/** Goes down only where both sides have a directory. */
function graftAll(
  source: { name: string; files: FileSystem },
  from: string,
  target: OrbitalFiles,
  to: string,
  report: CopyReport,
): void {
  for (const { name, type, size } of source.files.list(from)) {
    const [inner, path] = [joinPath(from, name), joinPath(to, name)];
    const isOntoDirectory = lookUp(target, path)?.type === 'directory';
    if (isOntoDirectory && type === 'directory') graftAll(source, inner, target, path, report);
    else if (isOntoDirectory && target.readdir(path).length > 0) {
      report.losses.push(skipped(inner, NAME_OF_DIRECTORY));
      report.entries--;
      if (type === 'file') report.bytes -= size;
    } else target.graft(path, { branch: source.name }, inner);
  }
}

export async function* exportFilesOf(
  host: WorkspaceHost,
  task: TaskOptions,
  which: FilesRef,
  choice: ExportChoice,
): ExportPieces {
  const frozen = await host.files.value.freeze(which);
  const checkKept = (): void => {
    if (!frozen.isErased()) return;
    throw new OffshootError(
      'ECONFLICT',
      'A compaction erased these files while they were exported.',
    );
  };
  try {
    yield* exportFiles(frozen.files, host.platform, choice, task, checkKept);
  } finally {
    frozen.close();
  }
}

export function applyFiles(
  host: WorkspaceHost,
  contextId: number,
  from: FilesRef,
  { sinceTurnId, dryRun }: ApplyOptions = {},
): ApplyReport {
  const files = host.files.value;
  const theirs = files.at(from);
  const base = sinceTurnId ?? sharedTurnId(host, contextId, from);
  const { changes, conflicts } = finish(
    planMerge(files.at(base), files.at({ contextId }), theirs, finish(files.diff(base, from))),
  );
  const applied = conflicts.length === 0 && !dryRun;
  if (applied && changes.length > 0) {
    files.write(contextId, (ours) => ours.batch(() => applyChanges(theirs, ours, changes)));
    host.announce({ kind: 'files', contextId });
  }
  return { applied, changes, conflicts };
}

function sharedTurnId({ store }: WorkspaceHost, contextId: number, from: FilesRef): number {
  const ours = store.context(contextId).headId;
  const theirs = typeof from === 'number' ? from : store.context(from.contextId).headId;
  return ours === 0 || theirs === 0 ? 0 : (store.commonAncestor(ours, theirs)?.id ?? 0);
}
