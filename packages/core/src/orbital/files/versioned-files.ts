import { anyText, hexHash, invalid, shortText, wholeNumber } from '../../base/arguments.ts';
import { OffshootError } from '../../base/errors.ts';
import type { FileChange } from '../../fs/file-system.ts';
import { compareNames } from '../../fs/path.ts';
import type { Change } from '../axiom/changes.ts';
import type { Address } from '../encoding/address.ts';
import { MAIN, type Catalog } from '../store/catalog.ts';
import { diffTrees } from '../tree/diff.ts';
import { emptyRoot } from '../tree/entry.ts';
import type { Tree } from '../tree/node-store.ts';
import type { OrbitalFiles, Snapshot, TreeRef } from '../types.ts';
import { TreeFiles } from './files.ts';
import { checkTreeRef, treeOf } from './tree-view.ts';

const nameOf = (name: unknown): string => anyText("A branch's name", name);
const idOf = (id: unknown): number => wholeNumber("A snapshot's id", id);

/** The files of `main`, and the snapshot service: branches, seals and snapshots. */
export class VersionedFiles extends TreeFiles {
  createBranch(name: string, from?: TreeRef): OrbitalFiles {
    if (shortText("A branch's name", name) === '' || !name.isWellFormed()) {
      throw invalid("A branch's name", 'valid Unicode and not empty', name);
    }
    this.#submit(() => ({ type: 'BranchCreate', branch: name, root: this.#stored(from) }));
    return this.branch(name);
  }

  branch(name: string): OrbitalFiles {
    this.#catalog.branch(nameOf(name));
    return new TreeFiles(this.view.with({ branch: name }), true);
  }

  hasBranch(name: string): boolean {
    return this.#catalog.branches.rows.has(nameOf(name));
  }

  branches(): string[] {
    return [...this.#catalog.branches.rows.keys()].sort(compareNames);
  }

  resetBranch(name: string, to?: TreeRef): void {
    this.#submit(() => ({ type: 'BranchReset', branch: nameOf(name), root: this.#stored(to) }));
  }

  deleteBranch(name: string): void {
    if (name === MAIN)
      throw new OffshootError('EBUSY', 'The branch "main" cannot be deleted. Reset it instead.');
    this.#submit(() => ({ type: 'BranchDelete', branch: nameOf(name) }));
  }

  seal(branch = MAIN): string {
    const { store } = this.view;
    return store.transaction(() => {
      const root = this.#stored({ branch });
      if (!this.#catalog.seals.rows.has(root)) store.submit({ type: 'Seal', branch, root });
      return root;
    });
  }

  hasRoot(root: string): boolean {
    return this.#catalog.seals.rows.has(hexHash('A root', root));
  }

  roots(): string[] {
    return [...this.#catalog.seals.rows.keys()].sort();
  }

  retainRoots(keep: ReadonlySet<string>): number {
    this.view.store.checkWritable();
    const kept = new Set(Array.from(keep, (root) => hexHash('A root', root)));
    const roots = [...this.#catalog.seals.rows.keys()].filter((root) => !kept.has(root));
    if (roots.length > 0) this.#submit(() => ({ type: 'SealDrop', roots }));
    return roots.length;
  }

  at(tree: TreeRef): OrbitalFiles {
    const ref = checkTreeRef(tree);
    treeOf(this.#catalog, ref);
    return new TreeFiles(this.view.with(ref), false);
  }

  diff(from: TreeRef | undefined, to: TreeRef | undefined): FileChange[] {
    return diffTrees(this.view.store.state.nodes, this.#tree(from), this.#tree(to));
  }

  createSnapshot(description = '', branch = MAIN): Snapshot {
    const id = this.#catalog.lastSnapshotId + 1;
    const checked = shortText('A description', description).toWellFormed();
    this.#submit(() => ({
      type: 'SnapshotCreate',
      branch,
      root: this.#stored({ branch }),
      id,
      description: checked,
    }));
    return this.getSnapshot(id);
  }

  snapshots(): Snapshot[] {
    return Array.from(this.#catalog.snapshots.rows.values(), (one) => ({ ...one })).sort(
      (a, b) => a.id - b.id,
    );
  }

  getSnapshot(id: number): Snapshot {
    return { ...this.#catalog.snapshot(idOf(id)) };
  }

  deleteSnapshot(id: number): void {
    this.#submit(() => ({ type: 'SnapshotDelete', id: idOf(id) }));
  }

  rollback(id: number, branch?: string): void {
    this.#submit(() => {
      const { root, sequence, branch: own } = this.getSnapshot(id);
      return {
        type: 'SnapshotRestore',
        branch: nameOf(branch ?? own),
        root,
        id,
        snapshotSequence: sequence,
      };
    });
  }

  get #catalog(): Catalog {
    return this.view.store.state.catalog;
  }

  #tree(ref: TreeRef | undefined): Tree | undefined {
    return ref === undefined ? undefined : treeOf(this.#catalog, checkTreeRef(ref));
  }

  /** Stores a tree in the open transaction. A branch then names that root, and is not stored twice. */
  #stored(ref: TreeRef | undefined): Address {
    const tree = this.#tree(ref) ?? emptyRoot(this.view.permissions.user);
    const root = this.view.store.state.nodes.store(tree);
    if (tree !== root && typeof ref === 'object' && 'branch' in ref)
      this.#catalog.branches.set(ref.branch, root);
    return root;
  }

  #submit(propose: () => Change): void {
    const { store } = this.view;
    store.transaction(() => store.submit(propose()));
  }
}
