import type { DirectoryEntry, FileStat, FileSystem } from '../../fs/file-system.ts';
import { entryAt } from '../../fs/lookup.ts';
import { walk } from '../../fs/walk.ts';

export function isHardLinked({ type, nlink }: FileStat): boolean {
  return type !== 'directory' && nlink > 1;
}

/** The lower layer by literal paths: the overlay follows symlinks, so the base must not. */
export class Base {
  readonly files: FileSystem;
  #names: Map<number, string[]> | undefined;

  constructor(files: FileSystem) {
    this.files = files;
  }

  lookup(path: string): FileStat | undefined {
    return entryAt(this.files, path);
  }

  /** Empty if `path` is no directory. */
  list(path: string): DirectoryEntry[] {
    return this.lookup(path)?.type === 'directory' ? this.files.list(path) : [];
  }

  /** Every path of a hard-linked file. The first call walks the whole base. */
  namesOf(ino: number): string[] {
    if (!this.#names) {
      const names = new Map<number, string[]>();
      for (const { path, stat } of walk(this.files)) {
        if (!isHardLinked(stat)) continue;
        const known = names.get(stat.ino);
        if (known) known.push(path);
        else names.set(stat.ino, [path]);
      }
      this.#names = names;
    }
    return this.#names.get(ino) ?? [];
  }

  forgetNames(): void {
    this.#names = undefined;
  }
}
