import { OffshootError } from '../../base/errors.ts';
import type { Address } from '../encoding/address.ts';
import type { Tree } from '../tree/node-store.ts';
import type { Snapshot } from '../types.ts';

export const MAIN = 'main';

type Undo = () => void;

/** A map whose changes can be undone, and which knows what the next checkpoint must say. */
export class Table<K, V> {
  readonly rows = new Map<K, V>();
  readonly changed = new Set<K>();
  readonly #onChange: (undo: Undo) => void;

  constructor(onChange: (undo: Undo) => void) {
    this.#onChange = onChange;
  }

  /** `undefined` removes the row. */
  set(key: K, value: V | undefined): void {
    const old = this.rows.get(key);
    this.#onChange(() => this.#put(key, old));
    this.#put(key, value);
    this.changed.add(key);
  }

  #put(key: K, value: V | undefined): void {
    if (value === undefined) this.rows.delete(key);
    else this.rows.set(key, value);
  }
}

/** All that keeps a tree alive. It is the state that replaying the log gives. */
export class Catalog {
  readonly branches = new Table<string, Tree>((undo) => this.#undos?.push(undo));
  readonly seals = new Table<Address, true>((undo) => this.#undos?.push(undo));
  readonly snapshots = new Table<number, Snapshot>((undo) => this.#undos?.push(undo));
  lastSnapshotId = 0;
  #undos: Undo[] | undefined;

  get rowCount(): number {
    return this.branches.rows.size + this.seals.rows.size + this.snapshots.rows.size;
  }

  branch(name: string): Tree {
    const tree = this.branches.rows.get(name);
    if (tree) return tree;
    throw new OffshootError('ENOENT', `There is no branch ${JSON.stringify(name)}.`);
  }

  snapshot(id: number): Snapshot {
    const snapshot = this.snapshots.rows.get(id);
    if (snapshot) return snapshot;
    throw new OffshootError('ENOENT', `There is no snapshot ${id}.`);
  }

  /** Every tree, with words for what keeps it. */
  *trees(): Generator<{ tree: Tree; holder: string }, void> {
    for (const [name, tree] of this.branches.rows) {
      yield { tree, holder: `branch ${JSON.stringify(name)}` };
    }
    for (const { id, root } of this.snapshots.rows.values())
      yield { tree: root, holder: `snapshot ${id}` };
    for (const root of this.seals.rows.keys())
      yield { tree: root, holder: `root ${root.slice(0, 16)}` };
  }

  forgetChanges(): void {
    for (const table of [this.branches, this.seals, this.snapshots]) table.changed.clear();
  }

  /** Returns a function that undoes all that changes from now until `settle`. */
  savepoint(): Undo {
    const undos = (this.#undos ??= []);
    const [length, lastSnapshotId] = [undos.length, this.lastSnapshotId];
    return () => {
      for (const undo of undos.splice(length).reverse()) undo();
      this.lastSnapshotId = lastSnapshotId;
    };
  }

  settle(): void {
    this.#undos = undefined;
  }
}
