import { OffshootError } from '../../base/errors.ts';
import type { Findings } from '../../base/findings.ts';
import { DEFAULT_FILE_MODE } from '../../fs/metadata.ts';
import { joinPath, namesOf, parentOf } from '../../fs/path.ts';
import type { Change, PathChange, Stamped } from '../axiom/changes.ts';
import type { Address } from '../encoding/address.ts';
import { applyChange } from '../store/apply-change.ts';
import { applyRows, type Rows } from '../store/checkpoint-format.ts';
import type { Components } from '../store/image-state.ts';
import { emptyRoot, type Entry, type EntryMetadata } from '../tree/entry.ts';
import { entryAt } from '../tree/namespace.ts';
import type { Tree } from '../tree/node-store.ts';
import { Pruner } from './pruner.ts';

const NO_FILES = emptyRoot({ uid: 0, gid: 0 });

/** Replays a log that has holes, over a store that has some too. */
export class LenientReplay {
  readonly pruner: Pruner;
  readonly #target: Components;
  readonly #findings: Findings;

  constructor(target: Components, findings: Findings) {
    this.pruner = new Pruner(target.nodes);
    this.#target = target;
    this.#findings = findings;
  }

  checkpoint(rows: Rows): void {
    const { catalog } = this.#target;
    const trees = rows.branches.map(({ key, value }) => ({
      key,
      tree: value && this.#better(key, value),
    }));
    applyRows(catalog, rows);
    for (const { key, tree } of trees) catalog.branches.set(key, tree);
  }

  entry(stamped: Stamped): void {
    const { change } = stamped;
    const { branches } = this.#target.catalog;
    if (!('branch' in change)) return void this.#attempt(stamped);
    const { branch } = change;
    const isSealing = change.type === 'Seal' || change.type === 'SnapshotCreate';
    const sealed = isSealing ? this.#better(branch, change.root) : undefined;
    if (change.type === 'BranchCreate') branches.set(branch, undefined);
    else if (!branches.rows.has(branch)) branches.set(branch, NO_FILES);
    if (!this.#attempt(stamped) && 'path' in change) this.#force(stamped, change);
    if (sealed) branches.set(branch, sealed);
  }

  pruneBranch(name: string): void {
    const { catalog } = this.#target;
    const onLoss = (loss: string): void =>
      this.#findings.error(`in branch ${JSON.stringify(name)}, ${loss}.`);
    catalog.branches.set(name, this.pruner.prune(catalog.branch(name), onLoss));
  }

  /** A stored root heals the holes of the log, and the log heals a damaged root. */
  #better(branch: string, root: Address): Tree {
    return this.pruner.isWhole(root)
      ? root
      : (this.#target.catalog.branches.rows.get(branch) ?? root);
  }

  /** Makes what lost entries must have made, so that this one can still take effect. */
  #force(stamped: Stamped, change: PathChange): void {
    const { catalog, nodes } = this.#target;
    const { branch, path } = change;
    const apply = (other: Change): boolean => this.#attempt({ ...stamped, change: other });
    const find = (at: string): Entry | undefined => entryAt(nodes, catalog.branch(branch), at);
    this.pruneBranch(branch);
    if (apply(change) || change.type.endsWith('Delete') || change.type === 'MetadataUpdate') return;
    const target = change.type === 'Rename' ? change.newPath : path;
    if (change.type === 'Rename' && !find(path)) return;
    let directory = '/';
    for (const name of namesOf(parentOf(target))) {
      directory = joinPath(directory, name);
      if (find(directory)?.type !== 'directory')
        apply({ type: 'Graft', branch, path: directory, entry: NO_FILES });
    }
    const old = find(target);
    if (old) apply({ type: 'FileDelete', branch, path: target });
    if (change.type !== 'FileUpdate') return void apply(change);
    const base: EntryMetadata =
      old?.type === 'file' ? old.metadata : { ...NO_FILES.metadata, mode: DEFAULT_FILE_MODE };
    apply({
      type: 'FileCreate',
      branch,
      path,
      content: change.content,
      metadata: { ...base, mtimeMs: change.mtimeMs },
    });
  }

  #attempt(stamped: Stamped): boolean {
    try {
      applyChange(this.#target.catalog, this.#target.nodes, stamped);
      return true;
    } catch (error) {
      if (error instanceof OffshootError && error.code !== 'EIO') return false;
      throw error;
    }
  }
}
