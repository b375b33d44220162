import { finish, runSteps, type TaskOptions } from '../base/steps.ts';
import { applyChanges } from './apply-changes.ts';
import { copyTree, type CopyOptions } from './copy.ts';
import { diffTrees } from './diff.ts';
import type { CopyReport, FileChange, FileSystem } from './file-system.ts';
import { planMerge, type MergePlan } from './merge.ts';
import { writeTreeTar, type TreeTarOptions } from './write-tree-tar.ts';

// The public forms of the work on whole trees. Inside the package it is passed around as steps.

/** The options of `copyFiles`. */
export interface CopyFilesOptions
  extends Pick<CopyOptions, 'from' | 'to' | 'filter'>, TaskOptions {}

/**
 * Copies between any two filesystems, over the entries of the same names, and reports what the
 * target cannot hold. A copy that fails or is cancelled leaves the entries that it has made.
 */
export function copyFiles(
  source: FileSystem,
  target: FileSystem,
  { from, to, filter, ...task }: CopyFilesOptions = {},
): Promise<CopyReport> {
  return runSteps(copyTree(source, target, { from, to, filter }), task);
}

/** What turns `before` into `after`, by path. Times do not count, and `path` narrows it to a directory of both. */
export function diffFiles(
  before: FileSystem,
  after: FileSystem,
  options: TaskOptions & { path?: string } = {},
): Promise<FileChange[]> {
  return runSteps(diffTrees(before, after, options.path), options);
}

/**
 * Brings into `ours`, in one batch, what `theirs` changed since `base`. With a conflict, or in a
 * dry run, nothing is written. It is synchronous so that no write comes between check and change.
 */
export function mergeFiles(
  base: FileSystem,
  ours: FileSystem,
  theirs: FileSystem,
  { dryRun = false }: { dryRun?: boolean } = {},
): MergePlan & { applied: boolean } {
  const plan = finish(planMerge(base, ours, theirs));
  const applied = !dryRun && plan.conflicts.length === 0;
  if (applied) applyChanges(theirs, ours, plan.changes);
  return { applied, ...plan };
}

/** A tree as a tar, whose files are read as the stream is. Times are cut to whole seconds. */
export function toTarStream(
  files: FileSystem,
  options?: TreeTarOptions,
): ReadableStream<Uint8Array> {
  const chunks = writeTreeTar(files, options);
  return new ReadableStream<Uint8Array>(
    {
      pull(controller) {
        const next = chunks.next();
        if (next.done) controller.close();
        else controller.enqueue(next.value);
      },
    },
    { highWaterMark: 0 },
  );
}
