import type { FileStat } from '../fs/file-system.ts';
import { parentOf } from '../fs/path.ts';
import { newInode, statOf, type Inode } from './inode.ts';

/** What a path holds, and the layer that put it there. The writable layer has no id. */
export interface Slot {
  readonly inode: Inode;
  readonly layerId: number | undefined;
  /** Stored as a hard link to another member, which the reference tool does not see. */
  readonly isLink?: boolean;
}

/** What one layer did to one path. */
export interface Step {
  readonly before: Slot | undefined;
  readonly after: Slot | undefined;
}

/** For each path that was touched, what it held before. */
export type Before = Map<string, Slot | undefined>;

const ROOT: Slot = {
  inode: /* @__PURE__ */ newInode(1, { type: 'directory', implied: true }),
  layerId: 0,
};

/** The union of some layers, by whole path, so that a lookup costs the same however many they are. */
export class Tree {
  /** Hears of each change before it is made. */
  observer: ((path: string, old: Slot | undefined) => void) | undefined;
  readonly #slots = new Map<string, Slot>([['/', ROOT]]);
  readonly #children = new Map<string, Set<string>>();
  /** The paths of each inode. Most have one, which needs no set. */
  readonly #names = new Map<number, string | Set<string>>([[ROOT.inode.ino, '/']]);
  #lastIno = ROOT.inode.ino;

  newIno(): number {
    return ++this.#lastIno;
  }

  get slots(): ReadonlyMap<string, Slot> {
    return this.#slots;
  }

  get(path: string): Inode | undefined {
    return this.#slots.get(path)?.inode;
  }

  stat(inode: Inode): FileStat {
    const names = this.#names.get(inode.ino);
    return statOf(inode, typeof names === 'object' ? names.size : 1);
  }

  namesOf(inode: Inode): string[] {
    const names = this.#names.get(inode.ino) ?? [];
    return typeof names === 'string' ? [names] : [...names];
  }

  /** Whole paths, in no order. */
  childrenOf(path: string): string[] {
    return [...(this.#children.get(path) ?? [])];
  }

  hasChildren(path: string): boolean {
    return this.#children.has(path);
  }

  /** The path and all below it, parents first. */
  subtree(path: string): string[] {
    const paths = this.#slots.has(path) ? [path] : [];
    for (const parent of paths) {
      for (const child of this.#children.get(parent) ?? []) paths.push(child);
    }
    return paths;
  }

  removeSubtree(path: string): void {
    for (const inside of this.subtree(path)) this.set(inside, undefined);
  }

  /** What differs from the earlier slots. */
  stepsSince(before: Before): Map<string, Step> {
    const steps = new Map<string, Step>();
    for (const [path, old] of before) {
      const after = this.#slots.get(path);
      if (old?.inode !== after?.inode) steps.set(path, { before: old, after });
    }
    return steps;
  }

  /** Changes one path alone. The caller sees to its parents and children. */
  set(path: string, slot: Slot | undefined): void {
    const old = this.#slots.get(path);
    this.observer?.(path, old);
    if (slot) this.#slots.set(path, slot);
    else this.#slots.delete(path);
    if (old?.inode.ino !== slot?.inode.ino) {
      if (old) this.#dropName(old.inode.ino, path);
      if (slot) this.#addName(slot.inode.ino, path);
    }
    if (!old === !slot) return;
    const parent = parentOf(path);
    const siblings = this.#children.get(parent);
    if (!slot) {
      if (siblings?.delete(path) && siblings.size === 0) this.#children.delete(parent);
    } else if (siblings) siblings.add(path);
    else this.#children.set(parent, new Set([path]));
  }

  #addName(ino: number, path: string): void {
    const names = this.#names.get(ino);
    if (typeof names === 'object') names.add(path);
    else this.#names.set(ino, names === undefined ? path : new Set([names, path]));
  }

  #dropName(ino: number, path: string): void {
    const names = this.#names.get(ino);
    if (typeof names === 'object' && names.size > 1) names.delete(path);
    else this.#names.delete(ino);
  }
}
