import { hexHash, invalid, anyText, wholeNumber } from '../../base/arguments.ts';
import { OffshootError } from '../../base/errors.ts';
import { fileError } from '../../fs/file-error.ts';
import { joinPath, namesOf } from '../../fs/path.ts';
import type { Catalog } from '../store/catalog.ts';
import type { Store } from '../store/store.ts';
import type { Entry } from '../tree/entry.ts';
import type { Tree } from '../tree/node-store.ts';
import type { TreeRef } from '../types.ts';
import type { PathCache } from './path-cache.ts';
import { SEARCH, type Permissions } from './permissions.ts';

/** A copy of its own, in one spelling. */
export function checkTreeRef(ref: unknown): TreeRef {
  if (typeof ref === 'string') return hexHash('A root', ref);
  if (typeof ref === 'object' && ref !== null) {
    if ('branch' in ref) return { branch: anyText("A branch's name", ref.branch) };
    if ('snapshot' in ref) return { snapshot: wholeNumber("A snapshot's id", ref.snapshot) };
  }
  throw invalid('A tree', 'a root, `{ branch }` or `{ snapshot }`', ref);
}

export function treeOf(catalog: Catalog, ref: TreeRef): Tree {
  if (typeof ref !== 'string') {
    return 'branch' in ref ? catalog.branch(ref.branch) : catalog.snapshot(ref.snapshot).root;
  }
  if (catalog.seals.rows.has(ref)) return ref;
  for (const { root } of catalog.snapshots.rows.values()) if (root === ref) return ref;
  throw new OffshootError('ENOENT', `No seal or snapshot has the root ${ref}.`);
}

/** One tree as one user sees it. It is looked up at each call, since a branch moves. */
export class TreeView {
  readonly store: Store;
  readonly paths: PathCache;
  readonly ref: TreeRef;
  readonly permissions: Permissions;

  constructor(store: Store, paths: PathCache, ref: TreeRef, permissions: Permissions) {
    this.store = store;
    this.paths = paths;
    this.ref = ref;
    this.permissions = permissions;
  }

  get tree(): Tree {
    return treeOf(this.store.state.catalog, this.ref);
  }

  with(ref: TreeRef, permissions = this.permissions): TreeView {
    return new TreeView(this.store, this.paths, ref, permissions);
  }

  /** Takes a plain path, and needs leave to search each directory on the way. */
  find(path: string): Entry | undefined {
    const { tree, paths, permissions } = this;
    const { nodes } = this.store.state;
    let directory = '/';
    for (const name of permissions.isRoot ? [] : namesOf(path)) {
      const entry = paths.find(nodes, tree, directory);
      if (entry?.type !== 'directory') return undefined;
      permissions.need(SEARCH, entry, 'access', path);
      directory = joinPath(directory, name);
    }
    return paths.find(nodes, tree, path);
  }

  get(path: string): Entry {
    const entry = this.find(path);
    if (!entry) throw fileError('ENOENT', 'access', path);
    return entry;
  }
}
