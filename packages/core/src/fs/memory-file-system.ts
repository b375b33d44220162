import { MIB } from '../base/limits.ts';
import { POSIX_CAPABILITIES } from './capabilities.ts';
import { piecesOf, sizeOf } from './content.ts';
import { DriverFileSystem } from './driver-file-system.ts';
import type { Driver, DriverWriter, NewEntry } from './driver.ts';
import type {
  ByteSource,
  Capabilities,
  DirectoryEntry,
  FileStat,
  Metadata,
} from './file-system.ts';
import {
  cutPages,
  readPages,
  writePages,
  type MemoryNode,
  type Pages,
  type Put,
} from './memory-node.ts';
import { newStat } from './new-stat.ts';
import { compareNames, nameOf, namesOf, nameToBytes, parentOf } from './path.ts';

/** Files in memory, with all that POSIX has. To stand in for a format, pass its capabilities. */
export class MemoryFileSystem extends DriverFileSystem {
  constructor(capabilities: Partial<Capabilities> = {}) {
    super(new MemoryDriver({ ...POSIX_CAPABILITIES, ...capabilities }));
  }
}

class MemoryDriver implements Driver, DriverWriter {
  readonly capabilities: Capabilities;
  readonly writer: DriverWriter = this;
  readonly #root: MemoryNode = { stat: newStat('directory', 1, Date.now()), children: new Map() };
  readonly #undo: (() => void)[] = [];
  #depth = 0;
  #lastIno = 1;

  constructor(capabilities: Capabilities) {
    this.capabilities = capabilities;
  }

  lookup(path: string): FileStat | undefined {
    const node = this.#find(path);
    return node && { ...node.stat };
  }

  list(path: string): DirectoryEntry[] {
    const entries = [...this.#childrenOf(path)].map(([name, { stat }]) => ({ name, ...stat }));
    return entries.sort((a, b) => compareNames(a.name, b.name));
  }

  read(path: string, into: Uint8Array, at: number): number {
    readPages(this.#at(path).pages as Pages, into, at);
    return into.length;
  }

  readlink(path: string): string {
    return this.#at(path).target as string;
  }

  transaction<T>(work: () => T): T {
    const mark = this.#undo.length;
    this.#depth++;
    try {
      return work();
    } catch (error) {
      for (const undo of this.#undo.splice(mark).reverse()) undo();
      throw error;
    } finally {
      if (--this.#depth === 0) this.#undo.length = 0;
    }
  }

  create(path: string, entry: NewEntry): void {
    const node: MemoryNode = { stat: newStat(entry.type, ++this.#lastIno, Date.now()) };
    if (entry.type === 'directory') node.children = new Map();
    else if (entry.type === 'file') this.#fill(node, entry.content);
    else if (entry.type !== 'symlink') node.stat.rdev = entry.rdev ?? 0;
    else node.stat.size = nameToBytes((node.target = entry.target)).length;
    this.#update(node, this.#kept(entry));
    this.#name(path, node);
  }

  replace(path: string, content: Uint8Array | ByteSource, metadata: Metadata): void {
    this.#fill(this.#at(path), content);
    this.setMetadata(path, metadata);
  }

  write(path: string, bytes: Uint8Array, at: number): void {
    const node = this.#at(path);
    writePages(node.pages as Pages, bytes, at, this.#put);
    this.#update(node, { size: Math.max(node.stat.size, at + bytes.length), mtimeMs: Date.now() });
  }

  truncate(path: string, size: number): void {
    const node = this.#at(path);
    cutPages(node.pages as Pages, size, this.#put);
    this.#update(node, { size, mtimeMs: Date.now() });
  }

  setMetadata(path: string, metadata: Metadata): void {
    const node = this.#at(path);
    const { mode, ...rest } = metadata;
    this.#update(node, this.#kept(node.stat.type === 'symlink' ? rest : metadata));
  }

  link(existing: string, path: string): void {
    const node = this.#at(existing);
    this.#update(node, { nlink: node.stat.nlink + 1 });
    this.#name(path, node);
  }

  remove(path: string): void {
    const ahead = [this.#at(path)];
    for (let node = ahead.pop(); node; node = ahead.pop()) {
      if (node.stat.nlink > 1) this.#update(node, { nlink: node.stat.nlink - 1 });
      for (const child of node.children?.values() ?? []) ahead.push(child);
    }
    this.#name(path, undefined);
  }

  rename(from: string, to: string): void {
    this.#name(to, this.#at(from));
    this.#name(from, undefined);
  }

  #find(path: string): MemoryNode | undefined {
    let node: MemoryNode | undefined = this.#root;
    for (const name of namesOf(path)) node = node?.children?.get(name);
    return node;
  }

  #at(path: string): MemoryNode {
    return this.#find(path) as MemoryNode;
  }

  #childrenOf(path: string): Map<string, MemoryNode> {
    return this.#at(path).children as Map<string, MemoryNode>;
  }

  #name(path: string, node: MemoryNode | undefined): void {
    this.#put(this.#childrenOf(parentOf(path)), nameOf(path), node);
    this.#update(this.#at(parentOf(path)), { mtimeMs: Date.now() });
  }

  #fill(node: MemoryNode, content: Uint8Array | ByteSource): void {
    const old = node.pages;
    const pages: Pages = new Map();
    let at = 0;
    for (const piece of piecesOf(content, MIB)) {
      writePages(pages, piece, at, put);
      at += piece.length;
    }
    this.#undo.push(() => (node.pages = old));
    node.pages = pages;
    this.#update(node, { size: sizeOf(content), mtimeMs: Date.now() });
  }

  #kept({ mode, uid, gid, atimeMs, mtimeMs }: Metadata): Metadata {
    const { modes, owners, times } = this.capabilities;
    const kept = {
      ...(modes && { mode }),
      ...(owners && { uid, gid }),
      ...(times && { atimeMs, mtimeMs }),
    };
    return Object.fromEntries(
      Object.entries<unknown>(kept).filter(([, value]) => value !== undefined),
    );
  }

  #update(node: MemoryNode, fields: Partial<FileStat>): void {
    const old = node.stat;
    this.#undo.push(() => (node.stat = old));
    node.stat = { ...old, ...fields, ctimeMs: Date.now() };
  }

  readonly #put: Put = (map, key, value) => {
    const old = map.get(key);
    this.#undo.push(() => put(map, key, old));
    put(map, key, value);
  };
}

const put: Put = (map, key, value) => {
  if (value === undefined) map.delete(key);
  else map.set(key, value);
};
