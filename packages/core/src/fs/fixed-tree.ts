import { OffshootError } from '../base/errors.ts';
import { MAX_PATH_BYTES } from '../base/limits.ts';
import type { Driver } from './driver.ts';
import type { Capabilities, DirectoryEntry, FileStat, FileType } from './file-system.ts';
import { newStat } from './new-stat.ts';
import { compareNames, namesOf, nameToBytes } from './path.ts';

/** A few long names can imply very many directories, and each takes memory. */
const MAX_NODES = 1_000_000;

export interface FixedNode<Content> {
  stat: FileStat;
  children?: Map<string, FixedNode<Content>>;
  target?: string;
  content?: Content;
}

/** A read-only tree, built from a flat list whose parents may be left out. */
export class FixedTree<Content> implements Driver {
  readonly capabilities: Capabilities;
  readonly #root: FixedNode<Content>;
  readonly #read: (content: Content, into: Uint8Array, at: number) => number;
  #nodes = 0;
  #isClosed = false;

  constructor(
    capabilities: Capabilities,
    read: (content: Content, into: Uint8Array, at: number) => number,
  ) {
    this.capabilities = capabilities;
    this.#read = read;
    this.#root = this.newNode('directory', 0);
  }

  newNode(type: FileType, timeMs: number): FixedNode<Content> {
    if (++this.#nodes > MAX_NODES) {
      throw new OffshootError('ELIMIT', `A tar or a folder may have ${MAX_NODES} entries at most.`);
    }
    const stat = newStat(type, this.#nodes, timeMs);
    return type === 'directory' ? { stat, children: new Map() } : { stat };
  }

  /** Gives a node a name, in place of what had it. Returns why it cannot, if it cannot. */
  add(path: string, node: FixedNode<Content>): string | undefined {
    const names = namesOf(path).filter((name) => name !== '.');
    if (names.includes('..')) return 'its name holds ".."';
    if (
      path.length * 3 >= MAX_PATH_BYTES &&
      nameToBytes(names.join('/')).length >= MAX_PATH_BYTES
    ) {
      return 'its name is too long';
    }
    const last = names.pop();
    let parent = this.#root;
    for (const name of names) {
      const child = parent.children?.get(name) ?? this.newNode('directory', node.stat.mtimeMs);
      if (!child.children) return 'one of its parents is no directory';
      parent.children?.set(name, child);
      parent = child;
    }
    const old = last === undefined ? this.#root : parent.children?.get(last);
    if (old?.children && node.children) old.stat = node.stat;
    else if (last === undefined || old?.children?.size) return 'a directory has its name';
    else {
      if (old) old.stat.nlink--;
      parent.children?.set(last, node);
    }
    return undefined;
  }

  find(path: string): FixedNode<Content> | undefined {
    if (this.#isClosed) throw new OffshootError('ECLOSED', 'The files are closed.');
    let node: FixedNode<Content> | undefined = this.#root;
    for (const name of namesOf(path)) if (name !== '.') node = node?.children?.get(name);
    return node;
  }

  lookup(path: string): FileStat | undefined {
    const node = this.find(path);
    return node && { ...node.stat };
  }

  list(path: string): DirectoryEntry[] {
    const entries = Array.from(this.find(path)?.children ?? [], ([name, { stat }]) => ({
      name,
      ...stat,
    }));
    return entries.sort((a, b) => compareNames(a.name, b.name));
  }

  read(path: string, into: Uint8Array, at: number): number {
    if (this.#read(this.find(path)?.content as Content, into, at) === into.length)
      return into.length;
    throw new OffshootError('EIO', `${JSON.stringify(path)} has shrunk since it was listed.`, {
      path,
    });
  }

  readlink(path: string): string {
    return this.find(path)?.target as string;
  }

  close(): void {
    this.#isClosed = true;
  }
}
