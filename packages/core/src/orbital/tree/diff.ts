import type { FileChange } from '../../fs/file-system.ts';
import { compareNames, joinPath } from '../../fs/path.ts';
import { checkRepeats, whenLong } from '../../fs/repeats.ts';
import { childrenIn, repeatsBelow } from './directory.ts';
import { EMPTY_NODE, type Entry, type NodeRef } from './entry.ts';
import type { NodeStore, Tree } from './node-store.ts';
import { statOf } from './stat.ts';

/** As for every format: times do not count, and two directories are the same. */
function isSame(a: Entry, b: Entry): boolean {
  if (a.type !== b.type) return false;
  if (a.type === 'directory') return true;
  const [first, second] = [a.metadata, b.metadata];
  if (first.uid !== second.uid || first.gid !== second.gid) return false;
  if (first.attributes !== second.attributes) return false;
  if (a.type === 'symlink') return 'target' in b && a.target === b.target;
  if (first.mode !== second.mode) return false;
  if (a.type === 'file') return 'content' in b && a.content.address === b.content.address;
  return 'rdev' in b && a.rdev === b.rdev;
}

export function changeAt(path: string, old?: Entry, now?: Entry): FileChange | undefined {
  if (!old) return now && { path, kind: 'added', after: statOf(now, path) };
  if (!now) return { path, kind: 'deleted', before: statOf(old, path) };
  if (isSame(old, now)) return undefined;
  return { path, kind: 'changed', before: statOf(old, path), after: statOf(now, path) };
}

function nodeIn(entry: Entry | undefined): NodeRef {
  return entry?.type === 'directory' ? entry.children : EMPTY_NODE;
}

/** Opens no node that both trees share, whether it is a directory or a part of a large one. */
export function diffTrees(nodes: NodeStore, from?: Tree, to?: Tree): FileChange[] {
  const changes: FileChange[] = [];
  const topOf = (tree?: Tree): NodeRef => (tree ? nodes.rootOf(tree).children : EMPTY_NODE);
  const count = whenLong(() => {
    for (const tree of [from, to]) checkRepeats(repeatsBelow(nodes, topOf(tree)), '/');
  });
  const ahead = [{ directory: '/', before: topOf(from), after: topOf(to) }];
  for (let next = ahead.pop(); next; next = ahead.pop()) {
    const { directory } = next;
    if (next.before === next.after) continue;
    const [before, after] = [nodes.load(next.before), nodes.load(next.after)];
    if ('slots' in before && 'slots' in after) {
      count(0);
      before.slots.forEach((slot = EMPTY_NODE, at) =>
        ahead.push({ directory, before: slot, after: after.slots[at] ?? EMPTY_NODE }),
      );
      continue;
    }
    const [olds, news] = [entriesIn(nodes, before), entriesIn(nodes, after)];
    count(olds.size + news.size);
    for (const name of new Set([...olds.keys(), ...news.keys()])) {
      const [path, old, now] = [joinPath(directory, name), olds.get(name), news.get(name)];
      const change = changeAt(path, old, now);
      if (change) changes.push(change);
      ahead.push({ directory: path, before: nodeIn(old), after: nodeIn(now) });
    }
  }
  return changes.sort((a, b) => compareNames(a.path, b.path));
}

function entriesIn(nodes: NodeStore, ref: NodeRef): Map<string, Entry> {
  return new Map(childrenIn(nodes, ref).map(({ name, entry }) => [name, entry]));
}
