import type { Driver } from '../../fs/driver.ts';
import type { DirectoryEntry, FileStat, FileSystem } from '../../fs/file-system.ts';
import { compareNames, parentOf } from '../../fs/path.ts';
import type { AgentFsDriver } from '../driver.ts';
import { ROOT_INO } from '../schema.ts';
import { Base } from './base.ts';
import { Marks } from './marks.ts';

/** The delta seen over the base: the reading half of an overlay. */
export class Layers implements Omit<Driver, 'capabilities' | 'writer'> {
  readonly base: Base;
  readonly delta: AgentFsDriver;
  readonly marks: Marks;
  /** Added to the numbers of new inodes, which would otherwise meet those of the base. */
  readonly inoOffset: number;

  constructor(base: FileSystem, delta: AgentFsDriver, inoOffset: number) {
    this.base = new Base(base);
    this.delta = delta;
    this.marks = new Marks(delta.db);
    this.inoOffset = inoOffset;
  }

  lookup(path: string): FileStat | undefined {
    const upper = this.upper(path);
    return upper ? this.#renumbered(upper) : this.lower(path);
  }

  list(path: string): DirectoryEntry[] {
    const upper = this.delta.list(path).map((entry) => this.#renumbered(entry));
    const lower = this.base.list(path);
    if (lower.length === 0) return upper;
    const hidden = this.marks.whiteoutsIn(path);
    for (const { name } of upper) hidden.add(name);
    return [...upper, ...lower.filter(({ name }) => !hidden.has(name))].sort((a, b) =>
      compareNames(a.name, b.name),
    );
  }

  /** Each layer's own count, so it includes what whiteouts hide. */
  countRepeats(path: string): number {
    const { base, delta } = this;
    const lower = base.lookup(path)?.type === 'directory' ? base.files.countRepeats?.(path) : 0;
    return (lower ?? 0) + delta.countRepeats(path);
  }

  read(path: string, into: Uint8Array, at: number): number {
    const upper = this.upper(path);
    return upper ? this.delta.read(path, into, at, upper) : this.base.files.read(path, into, at);
  }

  readlink(path: string): string {
    return this.upper(path) ? this.delta.readlink(path) : this.base.files.readlink(path);
  }

  /** The delta's own entry. Its root is always there, but counts only once it is copied up. */
  upper(path: string): FileStat | undefined {
    if (path === '/' && this.marks.originOf(ROOT_INO) === undefined) return undefined;
    return this.delta.lookup(path);
  }

  /** The base's entry at a path that the delta lacks, unless a whiteout or a file hides it. */
  lower(path: string): FileStat | undefined {
    const stat = this.base.lookup(path);
    for (let above = path; stat && above !== '/'; above = parentOf(above)) {
      const upper = this.delta.lookup(above);
      if (upper) return upper.type === 'directory' && above !== path ? stat : undefined;
      if (this.marks.hasWhiteout(above)) return undefined;
    }
    return stat;
  }

  #renumbered<Stat extends FileStat>(stat: Stat): Stat {
    return { ...stat, ino: this.marks.originOf(stat.ino) ?? stat.ino + this.inoOffset };
  }
}
