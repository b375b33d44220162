import { finish } from '../../base/steps.ts';
import { copyTree } from '../../fs/copy.ts';
import type { FileSystem } from '../../fs/file-system.ts';
import { MemoryFileSystem } from '../../fs/memory-file-system.ts';
import { describeTree } from '../../testing/file-tree.ts';
import { applyFileOperation, randomFileOperation } from '../../testing/random-file-operations.ts';
import type { SeededRandom } from '../../testing/seeded-random.ts';
import type { Orbital, TreeRef } from '../index.ts';

/** One atomic step on an image. `roots` collects what its seals have returned. */
export type Step = (image: Orbital, roots: string[]) => void;

function copyOf(files?: FileSystem) {
  const copy = new MemoryFileSystem({ hardLinks: false });
  if (files) finish(copyTree(files, copy));
  return copy;
}

function summary(
  branches: [string, FileSystem][],
  snapshots: [number, FileSystem][],
  seals: FileSystem[],
) {
  const lines = (files: FileSystem) => describeTree(files).join('\n');
  return JSON.stringify(
    [
      branches.map(([name, files]) => [name, lines(files)]).sort(),
      snapshots.map(([id, files]) => [id, lines(files)]),
      [...new Set(seals.map(lines))].sort(),
    ],
    null,
    1,
  );
}

export function describeImage(image: Orbital) {
  return summary(
    image.branches().map((name) => [name, image.branch(name)]),
    image.snapshots().map(({ id }) => [id, image.at({ snapshot: id })]),
    image.roots().map((root) => image.at(root)),
  );
}

/** Branches, snapshots and seals as whole copies. It takes each step that it hands out. */
export class Model {
  branches = new Map<string, FileSystem>([['main', copyOf()]]);
  snapshots = new Map<number, FileSystem>();
  seals = new Map<number, FileSystem>();
  #lastSnapshot = 0;
  #sealCount = 0;
  #random: SeededRandom;
  #maxBytes: number;

  constructor(random: SeededRandom, maxBytes: number) {
    this.#random = random;
    this.#maxBytes = maxBytes;
  }

  describe() {
    return summary([...this.branches], [...this.snapshots], [...this.seals.values()]);
  }

  next(): Step {
    const random = this.#random;
    const name = random.pick([...this.branches.keys()]);
    const files = this.branches.get(name)!;
    const roll = random.below(40);
    if (roll < 22) return this.#change(name, files);
    if (roll < 25) {
      const steps = [this.#change(name, files), this.#change(name, files), this.next()];
      return (image, roots) => image.batch(() => steps.forEach((step) => step(image, roots)));
    }
    if (roll < 26) return this.#undoneBatch(name);
    if (roll < 29) {
      const at = this.#sealCount++;
      this.seals.set(at, copyOf(files));
      return (image, roots) => void (roots[at] = image.seal(name));
    }
    if (roll < 31) {
      this.snapshots.set(++this.#lastSnapshot, copyOf(files));
      return (image) => void image.createSnapshot('', name);
    }
    if (roll < 35) return this.#point(random.pick(['main', 'b', 'c', 'é']));
    if (roll < 36 && name !== 'main') {
      this.branches.delete(name);
      return (image) => image.deleteBranch(name);
    }
    if (roll < 38 && this.snapshots.size > 0) {
      const id = random.pick([...this.snapshots.keys()]);
      if (roll === 36) {
        this.branches.set(name, copyOf(this.snapshots.get(id)));
        return (image) => image.rollback(id, name);
      }
      this.snapshots.delete(id);
      return (image) => image.deleteSnapshot(id);
    }
    if (roll < 39) return this.#graft(name, files);
    for (const at of [...this.seals.keys()]) if (!random.oneIn(3)) this.seals.delete(at);
    const kept = [...this.seals.keys()];
    return (image, roots) => void image.retainRoots(new Set(kept.map((at) => roots[at]!)));
  }

  #change(name: string, files: FileSystem): Step {
    const operation = randomFileOperation(this.#random, files, { maxBytes: this.#maxBytes });
    const wanted = applyFileOperation(files, operation);
    return (image) => {
      const found = applyFileOperation(image.branch(name), operation);
      if (found !== wanted)
        throw new Error(`Expected ${wanted} of ${operation.call}, not ${found}.`);
    };
  }

  #undoneBatch(name: string): Step {
    const [bytes, stop] = [
      this.#random.bytes(this.#random.below(this.#maxBytes)),
      new Error('stop'),
    ];
    return (image) => {
      try {
        image.batch(() => {
          image.branch(name).writeFile('/undone', bytes);
          image.createBranch('undone', image.seal(name));
          image.createSnapshot();
          throw stop;
        });
      } catch (error) {
        if (error !== stop) throw error;
      }
    };
  }

  #anyTree(): [FileSystem, (roots: string[]) => TreeRef] {
    type Choice = [FileSystem, (roots: string[]) => TreeRef];
    return this.#random.pick([
      ...[...this.branches].map(([branch, files]): Choice => [files, () => ({ branch })]),
      ...[...this.snapshots].map(([snapshot, files]): Choice => [files, () => ({ snapshot })]),
      ...[...this.seals].map(([at, files]): Choice => [files, (roots) => roots[at]!]),
    ]);
  }

  #point(name: string): Step {
    const [files, ref] = this.#random.oneIn(8) ? [] : this.#anyTree();
    const call = this.branches.has(name) ? 'resetBranch' : 'createBranch';
    this.branches.set(name, copyOf(files));
    return (image, roots) => void image[call](name, ref?.(roots));
  }

  #graft(name: string, files: FileSystem): Step {
    const [source, ref] = this.#anyTree();
    const from = copyOf(source);
    const directory = from.list('/').find(({ type }) => type === 'directory');
    if (!directory) return this.#change(name, files);
    const { mode, uid, gid } = directory;
    files.rm('/grafted', { recursive: true, force: true });
    files.mkdir('/grafted', { mode, uid, gid });
    finish(copyTree(from, files, { from: `/${directory.name}`, to: '/grafted' }));
    return (image, roots) => image.branch(name).graft('/grafted', ref(roots), `/${directory.name}`);
  }
}
