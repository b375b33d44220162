import type { Steps } from '../base/steps.ts';
import { diffTrees, isSameEntry, type Side } from './diff.ts';
import type { FileChange, FileStat, FileSystem } from './file-system.ts';
import { entryAt } from './lookup.ts';
import { compareNames, joinPath, parentsOf } from './path.ts';

/** A path that two branches changed in different ways. A side that has nothing there is absent. */
export interface Conflict {
  path: string;
  /** `type`: one side needs a directory where the other has something else. */
  kind: 'both-added' | 'both-changed' | 'deleted-by-us' | 'deleted-by-them' | 'type';
  base?: FileStat;
  ours?: FileStat;
  theirs?: FileStat;
  /** A whole sentence, which names the path too. */
  message: string;
}

/** What a merge does to our files, and where the two sides disagree. */
export interface MergePlan {
  /** What to do to `ours`, by path, leaving out what is in conflict or done already. */
  changes: FileChange[];
  conflicts: Conflict[];
}

const FINDINGS: Record<Conflict['kind'], string> = {
  'both-added': 'was added on both sides, differently',
  'both-changed': 'was changed on both sides, differently',
  'deleted-by-us': 'was deleted here and changed there',
  'deleted-by-them': 'was changed here and deleted there',
  type: 'is a directory on one side only',
};

const isDirectory = (stat: FileStat | undefined): boolean => stat?.type === 'directory';

/**
 * Works out, without writing, how to bring into `ours` what `theirs` changed since `base`. Files
 * merge whole, not by line. Given `theirChanges`, it looks only at the paths they name.
 */
export function* planMerge(
  base: FileSystem,
  ours: FileSystem,
  theirs: FileSystem,
  theirChanges?: readonly FileChange[],
): Steps<MergePlan> {
  const wanted = theirChanges ?? (yield* diffTrees(base, theirs));
  const changes = new Map<string, FileChange>();
  const conflicts = new Map<string, Conflict>();
  const conflict = (path: string, kind: Conflict['kind']): void => {
    if (conflicts.has(path)) return;
    const sides = Object.entries({ base, ours, theirs }).map(
      ([side, files]) => [side, entryAt(files, path)] as const,
    );
    const message = `${JSON.stringify(path)} ${FINDINGS[kind]}.`;
    conflicts.set(path, {
      path,
      kind,
      message,
      ...Object.fromEntries(sides.filter(([, stat]) => stat)),
    });
  };

  // Children first, since a directory can go only if all that it holds does.
  let done = 0;
  for (const { path, before, after } of wanted.toSorted((a, b) => compareNames(b.path, a.path))) {
    yield { phase: 'Merging', done: done++, total: wanted.length };
    const mine = entryAt(ours, path);
    // As in git, only what is no directory has versions.
    const [old, our, their] = [leafOf(base, before), leafOf(ours, mine), leafOf(theirs, after)];
    const isOursUntouched = yield* isSame(path, our, old);
    const isAgreed = yield* isSame(path, our, their);
    if (!isOursUntouched && !isAgreed && (old ?? their)) {
      conflict(path, isDirectory(mine) || isDirectory(after) ? 'type' : kindOf(old, our, their));
    } else if (isDirectory(after)) {
      if (our && !isOursUntouched) conflict(path, 'type');
      else if (!isDirectory(mine)) changes.set(path, changeOf(path, mine, after));
    } else if (isDirectory(mine)) {
      const goes = (name: string): boolean => changes.get(joinPath(path, name))?.kind === 'deleted';
      if (isDirectory(before) && ours.readdir(path).every(goes))
        changes.set(path, changeOf(path, mine, after));
      else if (their) conflict(path, 'type');
    } else if (isOursUntouched && !isAgreed) changes.set(path, changeOf(path, mine, after));
  }

  for (const { path, after } of [...changes.values()]) {
    for (const parent of after ? parentsOf(path) : []) {
      if (changes.has(parent)) continue;
      const mine = entryAt(ours, parent);
      if (isDirectory(mine)) continue;
      if (!mine) changes.set(parent, changeOf(parent, mine, theirs.lstat(parent)));
      else {
        conflict(parent, 'type');
        changes.delete(path);
        break;
      }
    }
  }
  return { changes: byPath(changes), conflicts: byPath(conflicts) };
}

function leafOf(files: FileSystem, stat: FileStat | undefined): Side | undefined {
  return stat && !isDirectory(stat) ? { files, stat } : undefined;
}

function* isSame(path: string, a: Side | undefined, b: Side | undefined): Steps<boolean> {
  return a && b ? yield* isSameEntry(path, a, b) : a === b;
}

function kindOf(old?: Side, our?: Side, their?: Side): Conflict['kind'] {
  if (!old) return 'both-added';
  return !our ? 'deleted-by-us' : their ? 'both-changed' : 'deleted-by-them';
}

function changeOf(path: string, before?: FileStat, after?: FileStat): FileChange {
  const kind = !before ? 'added' : after ? 'changed' : 'deleted';
  return { path, kind, ...(before && { before }), ...(after && { after }) };
}

function byPath<Item extends { path: string }>(items: Map<string, Item>): Item[] {
  return [...items.values()].sort((a, b) => compareNames(a.path, b.path));
}
