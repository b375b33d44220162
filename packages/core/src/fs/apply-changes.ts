import { OffshootError } from '../base/errors.ts';
import { finish, type Steps } from '../base/steps.ts';
import { EntryCopier } from './copy-entry.ts';
import { copyEntries } from './copy.ts';
import type { CopyReport, FileChange, FileSystem } from './file-system.ts';
import { entryAt } from './lookup.ts';
import { compareNames, parentsOf } from './path.ts';
import type { WalkEntry } from './walk.ts';

const REMOVALS_PER_BATCH = 256;

/**
 * Makes the changed paths in `target` what they are in `source`, in one batch: all of them or, if
 * the target cannot hold one, none. Whatever is in the way is replaced, missing parents are made,
 * and a deleted directory stays if it holds other entries.
 */
export function applyChanges(
  source: FileSystem,
  target: FileSystem,
  changes: readonly FileChange[],
): void {
  target.batch(() => {
    const refused = finish(apply(source, target, changes, true)).losses.find(
      ({ kind }) => kind === 'skipped',
    );
    if (refused)
      throw new OffshootError('ENOTSUP', `Nothing is applied, since ${refused.message}`, {
        path: refused.path,
      });
  });
}

/** The same in many batches, with large files streamed. What the target cannot hold is reported. */
export function applyChangesInSteps(
  source: FileSystem,
  target: FileSystem,
  changes: readonly FileChange[],
): Steps<CopyReport> {
  return apply(source, target, changes, false);
}

function* apply(
  source: FileSystem,
  target: FileSystem,
  changes: readonly FileChange[],
  atOnce: boolean,
): Steps<CopyReport> {
  const childrenFirst = changes.toSorted((a, b) => compareNames(b.path, a.path));
  const entries = new Map<string, WalkEntry>();
  for (let done = 0; done < childrenFirst.length; done += REMOVALS_PER_BATCH) {
    target.batch(() => {
      for (const change of childrenFirst.slice(done, done + REMOVALS_PER_BATCH))
        clear(source, target, change);
    });
    yield { phase: 'Applying the changes', done, total: changes.length };
  }
  for (const { path, kind } of childrenFirst) {
    for (const needed of kind === 'deleted' ? [] : [path, ...parentsOf(path)]) {
      if (!entries.has(needed)) entries.set(needed, { path: needed, stat: source.lstat(needed) });
    }
  }
  // In the order of a walk, where nothing comes between a directory and its entries.
  const keyOf = ({ path }: WalkEntry): string => path.replaceAll('/', '\0');
  const ordered = [...entries.values()].sort((a, b) => compareNames(keyOf(a), keyOf(b)));
  return yield* copyEntries(ordered, target, new EntryCopier(source, target, '/', '/', { atOnce }));
}

/** Removes what goes, and a directory whose name something else takes. */
function clear(source: FileSystem, target: FileSystem, { path, kind, before }: FileChange): void {
  const found = entryAt(target, path);
  if (found?.type !== 'directory') {
    if (found && kind === 'deleted' && before?.type !== 'directory') target.unlink(path);
  } else if (kind !== 'deleted') {
    if (source.lstat(path).type !== 'directory') target.rm(path, { recursive: true });
  } else if (target.readdir(path).length === 0 && (before?.type ?? 'directory') === 'directory') {
    target.rmdir(path);
  }
}
