import { shortText } from '../base/arguments.ts';
import { equalBytes } from '../base/bytes.ts';
import { OffshootError } from '../base/errors.ts';
import { KIB } from '../base/limits.ts';
import { finish, type Steps } from '../base/steps.ts';
import { DriverFileSystem } from '../fs/driver-file-system.ts';
import type { FileChange, FileSystem } from '../fs/file-system.ts';
import type { FileRevision, History, Version } from '../fs/image.ts';
import { checkPath, compareNames, normalizePath } from '../fs/path.ts';
import { flush } from './commit.ts';
import { readExtents } from './extents.ts';
import { statOf, type Inode } from './inode.ts';
import type { Layer } from './layer.ts';
import type { Store } from './store.ts';
import { treeDriver } from './tree-driver.ts';
import type { Step, Tree } from './tree.ts';

const COMPARED_BYTES = 64 * KIB;
const COMPARED_FIELDS = ['type', 'size', 'mode', 'uid', 'gid', 'rdev', 'target'] as const;

export function versionOf(layer: Layer, id: number): Version {
  return { id, label: layer.record.label, createdAt: layer.createdAt };
}

/** Each layer is a version. */
export class LayerHistory implements History {
  readonly #store: Store;

  constructor(store: Store) {
    this.#store = store;
  }

  versions(): Version[] {
    return this.#store.stack.layers.map(versionOf);
  }

  at(versionId: number): FileSystem {
    // It may be the layer that is being written.
    if (versionId >= this.#store.stack.layers.length) this.#store.job.finish();
    const { generation } = this.#store.stack;
    this.#store.stack.layer(versionId);
    let view: Tree | undefined;
    return new DriverFileSystem(
      treeDriver(() => {
        const { stack, file } = this.#store;
        if (stack.generation === generation) return (view ??= stack.view(versionId));
        throw new OffshootError(
          'ECLOSED',
          `${file.name}: compaction has merged layer ${versionId}.`,
        );
      }),
    );
  }

  snapshot(label?: string): Version {
    return finish(this.snapshotInSteps(label));
  }

  *snapshotInSteps(label = ''): Steps<Version> {
    yield* flush(this.#store, shortText('`label`', label));
    return this.versions().at(-1) as Version;
  }

  rollback(versionId: number): void {
    finish(this.rollbackInSteps(versionId));
  }

  /** The files are the version's from the first step on. */
  *rollbackInSteps(versionId: number): Steps<void> {
    this.#store.beforeCommit();
    this.#store.stack.layer(versionId);
    finish(flush(this.#store));
    const { writable } = this.#store;
    const steps = this.#stepsAfter(versionId, undefined);
    writable.transaction(() => {
      for (const [path, { before }] of steps) writable.put(path, before?.inode);
    });
    yield* flush(this.#store);
  }

  diff(from?: number, to?: number): FileChange[] {
    for (const id of [from, to]) if (id !== undefined) this.#store.stack.layer(id);
    const isBackwards = from !== undefined && to !== undefined && from > to;
    const steps = isBackwards ? this.#stepsAfter(to, from) : this.#stepsAfter(from ?? -1, to);
    const changes: FileChange[] = [];
    for (const [path, { before, after }] of steps) {
      const change = changeOf(
        path,
        isBackwards ? { before: after, after: before } : { before, after },
      );
      if (change) changes.push(change);
    }
    return changes.sort((a, b) => compareNames(a.path, b.path));
  }

  revisions(given: string): FileRevision[] {
    const path = normalizePath(checkPath(given));
    return this.#store.stack.layers.flatMap(({ delta }, versionId) => {
      const step = delta.get(path);
      const change = step && changeOf(path, step);
      return change ? [{ ...change, versionId }] : [];
    });
  }

  /** All that happened after one layer, up to another or to the present. */
  #stepsAfter(from: number, to: number | undefined): Map<string, Step> {
    const { stack, writable } = this.#store;
    const deltas = stack.layers.slice(from + 1, (to ?? Infinity) + 1).map(({ delta }) => delta);
    if (to === undefined) deltas.push(writable.delta());
    const steps = new Map<string, Step>();
    for (const delta of deltas) {
      for (const [path, step] of delta) {
        const first = steps.get(path);
        steps.set(path, first ? { before: first.before, after: step.after } : step);
      }
    }
    return steps;
  }
}

function changeOf(path: string, step: Step): FileChange | undefined {
  const [before, after] = [step.before?.inode, step.after?.inode];
  if (before && after ? isSame(before, after) : before === after) return undefined;
  return {
    path,
    kind: before && after ? 'changed' : after ? 'added' : 'deleted',
    ...(before && { before: statOf(before, 1) }),
    ...(after && { after: statOf(after, 1) }),
  };
}

function isSame(a: Inode, b: Inode): boolean {
  if (a.type === 'directory' && b.type === 'directory') return true;
  if (COMPARED_FIELDS.some((field) => a[field] !== b[field])) return false;
  if (a.type !== 'file' || a.extents === b.extents) return true;
  const length = Math.min(a.size, COMPARED_BYTES);
  const [left, right] = [new Uint8Array(length), new Uint8Array(length)];
  for (let at = 0; at < a.size; at += length) {
    readExtents(a.extents, left, at);
    readExtents(b.extents, right, at);
    if (!equalBytes(left, right)) return false;
  }
  return true;
}
