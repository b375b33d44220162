import type { FileStat } from './file-system.ts';
import { checkPath, joinPath, normalizePath } from './path.ts';
import { boundedList, type Lister } from './repeats.ts';

/** An entry that `walk` has come to. */
export interface WalkEntry {
  path: string;
  /** What `lstat` says of it. */
  stat: FileStat;
}

/**
 * Everything below a directory: names in the order of their bytes, and each directory before what
 * it holds. Symlinks are not followed. A directory is entered unless `enter` refuses it, which is
 * asked after the directory has been yielded.
 */
export function* walk(
  files: Lister,
  directory = '/',
  enter?: (entry: WalkEntry) => boolean,
): Generator<WalkEntry, void> {
  // A stack of our own, since nested generators would cost each entry its depth.
  const ahead: WalkEntry[] = [];
  const top = normalizePath(checkPath(directory));
  const list = boundedList(files, top);
  const push = (parent: string): void => {
    for (const { name, ...stat } of list(parent).toReversed()) {
      ahead.push({ path: joinPath(parent, name), stat });
    }
  };
  push(top);
  for (let entry = ahead.pop(); entry; entry = ahead.pop()) {
    yield entry;
    if (entry.stat.type === 'directory' && (enter?.(entry) ?? true)) push(entry.path);
  }
}
