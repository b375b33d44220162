import { OffshootError } from '../base/errors.ts';
import { compareNames, isPlainPath, isTooLong, parentOf } from '../fs/path.ts';
import type { Extent } from './extents.ts';
import type { TrivialFsEntry } from './types.ts';

/** One line can imply two thousand directories, so the metadata's length does not bound memory. */
export const MAX_DIRECTORIES = 1_000_000;

const EMPTY_PART = /\/(?:\/|$)/;

export interface Directory {
  ino: number;
  /** The children's whole paths. */
  children: string[];
  sorted: boolean;
}

export type TreeNode = Directory | Extent;

/** The visible names, and the directories that they imply. */
export class NameTree {
  readonly #nodes = new Map<string, TreeNode>([['/', { ino: 1, children: [], sorted: false }]]);
  readonly #name: string;
  #directories = 0;

  constructor(name: string) {
    this.#name = name;
  }

  /** Without the root. */
  get directories(): number {
    return this.#directories;
  }

  get(path: string): TreeNode | undefined {
    return this.#nodes.get(path);
  }

  /** The paths in a directory, in the order of their bytes. */
  childrenOf(path: string): readonly string[] {
    const directory = this.#nodes.get(path) as Directory;
    if (!directory.sorted) directory.children.sort(compareNames);
    directory.sorted = true;
    return directory.children;
  }

  /** Adds a name unless it cannot be a path. Of two names that collide, the first stays. */
  add(name: string, extent: Extent): TrivialFsEntry['state'] {
    const path = `/${name}`;
    if (EMPTY_PART.test(path)) return 'hidden';
    if (isTooLong(path) || path.includes('\0') || !isPlainPath(path)) return 'unusable';
    const parent = this.#nodes.has(path) ? undefined : this.#directoryAt(parentOf(path));
    if (!parent) return 'shadowed';
    parent.children.push(path);
    this.#nodes.set(path, extent);
    extent.path ??= path;
    extent.nlink++;
    return 'visible';
  }

  /** Makes what is missing. Returns nothing if a file is in the way. */
  #directoryAt(path: string): Directory | undefined {
    const known = this.#nodes.get(path);
    if (known) return 'children' in known ? known : undefined;
    const parent = this.#directoryAt(parentOf(path));
    if (!parent) return undefined;
    if (++this.#directories > MAX_DIRECTORIES) throw tooManyDirectories(this.#name);
    const directory = { ino: 2 * this.#directories + 1, children: [], sorted: false };
    parent.children.push(path);
    this.#nodes.set(path, directory);
    return directory;
  }
}

export function tooManyDirectories(name: string): OffshootError {
  return new OffshootError(
    'ELIMIT',
    `${name} has more directories than the limit of ${MAX_DIRECTORIES}.`,
  );
}
