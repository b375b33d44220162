import { OffshootError } from '../../base/errors.ts';
import { fileError } from '../../fs/file-error.ts';
import { isPlainPath } from '../../fs/path.ts';
import type { PathChange, Stamped } from '../axiom/changes.ts';
import { EMPTY_NODE, type Directory, type Entry } from '../tree/entry.ts';
import { entryAt, updateAt } from '../tree/namespace.ts';
import type { NodeStore, Tree } from '../tree/node-store.ts';
import type { Catalog } from './catalog.ts';

/**
 * Validates a change against the state and applies it, or throws and leaves the state as it was.
 * Writing and replaying both come through here, so they cannot disagree.
 */
export function applyChange(catalog: Catalog, nodes: NodeStore, stamped: Stamped): void {
  const { change, sequence, time } = stamped;
  const { branches, seals, snapshots } = catalog;
  if ('path' in change) {
    const tree = changedTree(nodes, catalog.branch(change.branch), change, time);
    return branches.set(change.branch, tree);
  }
  if (change.type === 'LogStart') return;
  if (change.type === 'SealDrop') return change.roots.forEach((root) => seals.set(root, undefined));
  if (change.type === 'SnapshotDelete')
    return snapshots.set(catalog.snapshot(change.id).id, undefined);
  const { branch } = change;
  if (change.type !== 'BranchCreate') catalog.branch(branch);
  else if (branches.rows.has(branch)) {
    throw new OffshootError('EEXIST', `There is a branch ${JSON.stringify(branch)} already.`);
  }
  branches.set(branch, change.type === 'BranchDelete' ? undefined : change.root);
  if (change.type === 'Seal') seals.set(change.root, true);
  if (change.type === 'SnapshotCreate') {
    const { id, root, description } = change;
    snapshots.set(id, { id, sequence, root, createdAt: time, description, branch });
    catalog.lastSnapshotId = id;
  }
}

function changedTree(nodes: NodeStore, tree: Tree, change: PathChange, time: number): Directory {
  const { type, path } = change;
  const update = (from: Tree, at: string, make: (old?: Entry) => Entry | undefined): Directory => {
    if (!isPlainPath(at) || at.includes('\0')) throw fileError('EINVAL', type, at);
    return updateAt(nodes, from, at, time, make);
  };
  const existing = (old?: Entry): Entry => {
    if (!old) throw fileError('ENOENT', type, path);
    return old;
  };
  const create = (entry: Entry, from = tree, at = path): Directory =>
    update(from, at, (old) => {
      if (old) throw fileError('EEXIST', type, at);
      return entry;
    });
  const remove = (): Directory =>
    update(tree, path, (old) => {
      existing(old);
      return undefined;
    });

  switch (change.type) {
    case 'FileCreate':
      return create({ type: 'file', metadata: change.metadata, content: change.content });
    case 'DirectoryCreate':
      return create({ type: 'directory', metadata: change.metadata, children: EMPTY_NODE });
    case 'SymlinkCreate':
      return create({ type: 'symlink', metadata: change.metadata, target: change.target });
    case 'DeviceCreate':
      return create({ type: change.deviceType, metadata: change.metadata, rdev: change.rdev });
    case 'FileDelete':
    case 'DirectoryDelete':
      return remove();
    case 'FileUpdate':
      return update(tree, path, (old) => {
        if (old?.type !== 'file' || old.content.address !== change.oldContent) {
          throw fileError('EINVAL', type, path, 'the old content is not there');
        }
        const metadata = { ...old.metadata, mtimeMs: change.mtimeMs, ctimeMs: time };
        return { type: 'file', metadata, content: change.content };
      });
    case 'MetadataUpdate':
      return update(tree, path, (old) => ({ ...existing(old), metadata: change.metadata }));
    case 'Rename':
      return create(existing(entryAt(nodes, tree, path)), remove(), change.newPath);
    case 'Graft':
      return update(tree, path, () => change.entry);
  }
}
