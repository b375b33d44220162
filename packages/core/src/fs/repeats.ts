// Where directories are shared by their hash, 40 small ones can stand for 2^40 entries.
import { OffshootError } from '../base/errors.ts';
import type { FileSystem } from './file-system.ts';

const MAX_REPEATS = 1_000_000;
/** Counting reads every directory once more, so a walk that stays small is spared it. */
const UNCHECKED_WORK = 200_000;
/** Listing a directory costs about as much as this many entries. */
const LISTING_WORK = 32;

export interface Lister extends Pick<FileSystem, 'list'> {
  /** @internal */
  countRepeats?: FileSystem['countRepeats'];
}

export function checkRepeats(count: number, directory: string): void {
  if (count <= MAX_REPEATS) return;
  throw new OffshootError(
    'ELIMIT',
    `The shared directories below ${JSON.stringify(directory)} repeat more than ${MAX_REPEATS} entries. Take a part of the tree at a time.`,
    { path: directory },
  );
}

/** Returns what a walk calls with the length of each listing. It calls `check` once, if the walk gets long. */
export function whenLong(check: () => void): (entries: number) => void {
  let work = 0;
  return (entries) => {
    if ((work += entries + LISTING_WORK) <= UNCHECKED_WORK) return;
    work = -Infinity;
    check();
  };
}

/** `files.list`, for one walk from `top`. */
export function boundedList(files: Lister, top: string): FileSystem['list'] {
  const count = whenLong(() => checkRepeats(files.countRepeats?.(top) ?? 0, top));
  return (directory) => {
    const entries = files.list(directory);
    count(entries.length);
    return entries;
  };
}

/** The entries that a walk meets, less those that are stored. `open` is called once for each node. */
export function countRepeats<Node>(
  top: Node,
  open: (node: Node) => { entries: number; below: Node[] },
): number {
  const met = new Map<Node, number>();
  const ahead: { node: Node; opened?: ReturnType<typeof open> }[] = [{ node: top }];
  let stored = 0;
  for (let next = ahead.pop(); next; next = ahead.pop()) {
    const { node, opened } = next;
    if (opened) {
      stored += opened.entries;
      met.set(
        node,
        opened.below.reduce((sum, part) => sum + (met.get(part) ?? 0), opened.entries),
      );
    } else if (!met.has(node)) {
      // What a circle that leads back here counts as.
      met.set(node, Infinity);
      ahead.push({ node, opened: open(node) });
      for (const part of ahead.at(-1)?.opened?.below ?? []) ahead.push({ node: part });
    }
  }
  return (met.get(top) ?? 0) - stored;
}
