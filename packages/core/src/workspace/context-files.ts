import { invalid, wholeNumber } from '../base/arguments.ts';
import { fromHex, toHex } from '../base/bytes.ts';
import { OffshootError } from '../base/errors.ts';
import { MIB } from '../base/limits.ts';
import { finish, type Steps } from '../base/steps.ts';
import { GuardedDevice } from '../device/guarded-device.ts';
import { applyChanges } from '../fs/apply-changes.ts';
import { copyTree } from '../fs/copy.ts';
import { diffTrees } from '../fs/diff.ts';
import { EMPTY_FILES } from '../fs/empty.ts';
import type { FileChange, FileSystem } from '../fs/file-system.ts';
import type { Orbital, OrbitalFiles } from '../orbital/types.ts';
import { openCxdbFiles } from '../turns/cxdb-files.ts';
import type { Engine } from '../turns/engine.ts';
import { findContext, findParent } from '../turns/lookup.ts';
import type { FilesRef } from './api.ts';
import { BranchNames } from './branch-names.ts';
import { FILES_IMAGE } from './file-names.ts';
import type { OnDemand } from './on-demand.ts';

/** A tree of the image or of a CXDB client, by its root; a branch of the image; or no files. */
type Tree = string | { branch: string } | undefined;

interface FrozenFiles {
  files: FileSystem;
  /** Whether a compaction has taken them since. */
  isErased(): boolean;
  close(): void;
}

/**
 * Ties the image's trees to turns. A turn names a sealed root, or has its parent's files. A context
 * has a branch only for what was written since its head, and the branch's name holds that head. So
 * one commit of the turn store moves the head and the files together. See docs/workspace-format.md.
 */
export class ContextFiles {
  readonly #engine: Engine;
  readonly #image: OnDemand<Orbital>;
  readonly #names: BranchNames;
  #mustFlush = false;

  constructor(engine: Engine, image: OnDemand<Orbital>) {
    this.#engine = engine;
    this.#image = image;
    this.#names = new BranchNames(engine, image);
    engine.sealFiles = (contextId, parent) => this.#seal(contextId, parent);
  }

  /** For reading, until the next write. */
  at(files: FilesRef): FileSystem {
    return this.#open(this.#treeOf(files));
  }

  *diff(from: FilesRef, to: FilesRef): Steps<FileChange[]> {
    return yield* this.#diff(this.#treeOf(from), this.#treeOf(to));
  }

  /** Files that later writes leave alone, for long reads. Nothing is written, so a full disk will do. */
  async freeze(files: FilesRef): Promise<FrozenFiles> {
    const tree = this.#treeOf(files);
    const image = this.#image.loaded;
    if (!image || image.readOnly || typeof tree !== 'object') {
      const isSealed = (): boolean => typeof tree === 'string' && image?.hasRoot(tree) === true;
      const wasSealed = isSealed();
      return {
        files: this.#open(tree),
        isErased: () => wasSealed && !isSealed(),
        close: () => undefined,
      };
    }
    const device = new GuardedDevice(image.freeze(), { name: FILES_IMAGE });
    try {
      const { openOrbital } = await import('../orbital/index.ts');
      const copy = await openOrbital(device, {
        name: FILES_IMAGE,
        readOnly: true,
        cacheBytes: MIB,
      });
      return { files: copy.at(tree), isErased: () => false, close: () => device.close() };
    } catch (error) {
      device.close();
      throw error;
    }
  }

  /** A branch that no context sees. If it is never released, a later compaction frees it. */
  scratchBranch(): { name: string; files: OrbitalFiles; release: () => void } {
    const { name, release } = this.#names.lend();
    return { name, release, files: this.#image.value.createBranch(name) };
  }

  /** Changes a context's files, wholly or not at all. */
  write<T>(contextId: number, work: (files: OrbitalFiles) => T): T {
    const image = this.#image.value;
    const name = this.#names.current(contextId);
    if (image.hasBranch(name)) return work(image.branch(name));
    return image.batch(() => {
      this.#names.replace(contextId, name);
      return work(this.#branchFrom(name, findContext(this.#engine.state.tables, contextId).head));
    });
  }

  /** Wraps the turn store's writes, inside its commit, so that their files are durable first. */
  sealing(work: () => void): void {
    const image = this.#image.value;
    if (image.readOnly) return work();
    image.batch(() => {
      if (this.#names.dropUnborn()) this.#mustFlush = true;
      work();
    });
    // Even relaxed durability must not let a turn reach the disk before its files.
    if (this.#mustFlush) image.flush();
    this.#mustFlush = false;
  }

  /** Before a head goes back to a turn, where the context may have left a branch. */
  forget(contextId: number, turnId: number): void {
    const image = this.#image.loaded;
    if (image && this.#names.drop(contextId, turnId)) image.flush();
  }

  /** Lets go of the branches and roots that nothing names. Collection then frees their content. */
  *releaseUnused(): Steps<void> {
    const roots = new Set<string>();
    const { state } = this.#engine;
    for (let done = 0; done < state.tables.roots.recordCount; done++) {
      roots.add(toHex(state.tables.roots.rootAt(done)));
      yield { phase: 'Listing roots', done, total: state.tables.roots.recordCount };
    }
    // With relaxed durability, the heads that make a branch stale may not be durable yet.
    state.storage.checkpoint();
    this.#image.value.batch(() => {
      this.#names.dropStale();
      this.#image.value.retainRoots(roots);
    });
  }

  #seal(contextId: number, parent: number): Uint8Array | undefined {
    const image = this.#image.loaded;
    const branch = image && this.#names.current(contextId);
    if (!image || !branch || !image.hasBranch(branch)) return undefined;
    const { head } = findContext(this.#engine.state.tables, contextId);
    const inherited = this.#rootOf(parent);
    const isSameBase = inherited === this.#rootOf(head);
    const root = isSameBase ? image.seal(branch) : this.#sealRebased(branch, head, parent);
    if (root === inherited) return undefined;
    this.#mustFlush = true;
    return fromHex(root);
  }

  /** What was written since the head is acknowledged, so it goes along to the new parent. */
  #sealRebased(branch: string, head: number, parent: number): string {
    const image = this.#image.value;
    const changes = finish(this.#diff(this.#rootOf(head), { branch }));
    const { name, release } = this.#names.lend();
    return image.batch(() => {
      try {
        applyChanges(image.branch(branch), this.#branchFrom(name, parent), changes);
        return image.seal(name);
      } finally {
        release();
      }
    });
  }

  #branchFrom(name: string, row: number): OrbitalFiles {
    const [image, root] = [this.#image.value, this.#rootOf(row)];
    if (root === undefined || image.hasRoot(root)) return image.createBranch(name, root);
    const source = this.#open(root);
    const branch = image.createBranch(name);
    finish(copyTree(source, branch));
    return branch;
  }

  *#diff(from: Tree, to: Tree): Steps<FileChange[]> {
    const image = this.#image.loaded;
    const isInImage = (tree: Tree): boolean =>
      typeof tree !== 'string' || image?.hasRoot(tree) === true;
    if (from === to) return [];
    if (image && isInImage(from) && isInImage(to)) return image.diff(from, to);
    return yield* diffTrees(this.#open(from), this.#open(to));
  }

  #treeOf(files: FilesRef): Tree {
    const { tables } = this.#engine.state;
    if (typeof files === 'number') return this.#rootOf(findParent(tables, files));
    if (typeof files !== 'object' || (files as unknown) === null) {
      throw invalid('The files', "a turn's id or { contextId }", files);
    }
    const branch = this.#names.current(wholeNumber('`contextId`', files.contextId));
    if (this.#image.loaded?.hasBranch(branch)) return { branch };
    return this.#rootOf(findContext(tables, files.contextId).head);
  }

  #rootOf(row: number): string | undefined {
    const { roots } = this.#engine.state.tables;
    const root = roots.rootOf(roots.ownerOf(row));
    return root && toHex(root);
  }

  #open(tree: Tree): FileSystem {
    const image = this.#image.loaded;
    if (tree === undefined) return EMPTY_FILES;
    if (typeof tree === 'object' || image?.hasRoot(tree)) return this.#image.value.at(tree);
    const files = openCxdbFiles(this.#engine.state, fromHex(tree));
    if (files) return files;
    throw new OffshootError(
      'ECORRUPT',
      `The turn's files are missing: neither ${FILES_IMAGE} nor the pack has their root ${tree}.`,
    );
  }
}
