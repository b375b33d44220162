import { fileError } from '../../fs/file-error.ts';
import { namesOf } from '../../fs/path.ts';
import { findChild, withChild } from './directory.ts';
import type { Directory, Entry } from './entry.ts';
import type { NodeStore, Tree } from './node-store.ts';

/** Follows no symlink. */
export function entryAt(nodes: NodeStore, tree: Tree, path: string): Entry | undefined {
  let entry: Entry | undefined = nodes.rootOf(tree);
  for (const name of namesOf(path)) {
    if (entry?.type !== 'directory') return undefined;
    entry = findChild(nodes, entry.children, name);
  }
  return entry;
}

/**
 * The tree with the entry at `path` replaced by what `update` makes of it. If a name comes or goes,
 * its directory is modified at `time`.
 */
export function updateAt(
  nodes: NodeStore,
  tree: Tree,
  path: string,
  time: number,
  update: (old: Entry | undefined) => Entry | undefined,
): Directory {
  const trail: { parent: Directory; name: string }[] = [];
  let old: Entry | undefined = nodes.rootOf(tree);
  for (const name of namesOf(path)) {
    if (old?.type !== 'directory') throw fileError(old ? 'ENOTDIR' : 'ENOENT', 'commit', path);
    trail.push({ parent: old, name });
    old = findChild(nodes, old.children, name);
  }
  let entry = update(old);
  let isNameChanged = !old || !entry;
  for (const { parent, name } of trail.reverse()) {
    entry = {
      type: 'directory',
      metadata: isNameChanged
        ? { ...parent.metadata, mtimeMs: time, ctimeMs: time }
        : parent.metadata,
      children: withChild(nodes, parent.children, name, entry),
    };
    isNameChanged = false;
  }
  if (entry?.type !== 'directory') throw fileError('EBUSY', 'commit', path);
  return entry;
}
