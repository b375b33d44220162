import type { Steps } from '../base/steps.ts';
import type { DriverWriter, NewEntry } from '../fs/driver.ts';
import { fileError } from '../fs/file-error.ts';
import type { ByteSource, Metadata } from '../fs/file-system.ts';
import { nameToBytes, parentOf } from '../fs/path.ts';
import { ContentStore } from './content-store.ts';
import { cutExtents, overlay, wholeExtents } from './extents.ts';
import type { ImageFile } from './image-file.ts';
import { newInode, wholeSeconds, type Inode } from './inode.ts';
import type { Delta } from './layer.ts';
import { refusalOf } from './names.ts';
import type { Before, Slot, Tree } from './tree.ts';

/** The changes since the last flush. They are made in the tree itself, so only the last one counts. */
export class WritableLayer implements DriverWriter {
  readonly contents: ContentStore;
  /** Grows with every change to the tree. */
  revision = 0;
  readonly #tree: Tree;
  readonly #beforeChange: () => void;
  readonly #before: Before = new Map();
  readonly #undo: [string, Slot | undefined][] = [];
  #depth = 0;

  constructor(tree: Tree, file: ImageFile, memoryBytes: number, beforeChange: () => void) {
    this.#tree = tree;
    this.#beforeChange = beforeChange;
    this.contents = new ContentStore(file, memoryBytes, () => this.#heldBytes());
    tree.observer = (path, old) => {
      this.revision++;
      if (!this.#before.has(path)) this.#before.set(path, old);
      if (this.#depth > 0) this.#undo.push([path, old]);
    };
  }

  get isInBatch(): boolean {
    return this.#depth > 0;
  }

  delta(): Delta {
    return this.#tree.stepsSince(this.#before);
  }

  /** Takes the tree as it is for what the stored layers hold. */
  clear(): void {
    this.#before.clear();
    this.contents.clear();
  }

  transaction<T>(work: () => T): T {
    if (this.#depth === 0) this.#beforeChange();
    const mark = this.#undo.length;
    this.#depth++;
    try {
      return work();
    } catch (error) {
      for (const [path, old] of this.#undo.splice(mark).reverse()) this.#tree.set(path, old);
      this.#undo.length = mark;
      throw error;
    } finally {
      if (--this.#depth === 0) this.#undo.length = 0;
    }
  }

  stage(content: ByteSource): Steps<ByteSource> {
    this.#beforeChange();
    return this.contents.stage(content);
  }

  create(path: string, entry: NewEntry): void {
    checkName('create', path);
    const { type, mode, uid, gid } = entry;
    if (type === 'socket') throw fileError('ENOTSUP', 'mknod', path, 'a tar holds no sockets');
    const fields = { type, mode, uid, gid, mtimeMs: wholeSeconds(entry.mtimeMs) };
    if (entry.type === 'file') Object.assign(fields, this.#keep(entry.content));
    else if (entry.type === 'symlink') {
      Object.assign(fields, { target: entry.target, size: nameToBytes(entry.target).length });
    } else if (entry.type !== 'directory' && type !== 'fifo')
      Object.assign(fields, { rdev: entry.rdev });
    this.put(path, newInode(this.#tree.newIno(), fields));
  }

  replace(path: string, content: Uint8Array | ByteSource, metadata: Metadata): void {
    this.#update(path, { ...this.#keep(content), mtimeMs: wholeSeconds() });
    this.setMetadata(path, metadata);
  }

  write(path: string, bytes: Uint8Array, at: number): void {
    const old = this.#at(path);
    const extents = overlay(old.extents, { start: at, ...this.contents.keep(bytes) });
    const size = Math.max(old.size, at + bytes.length);
    this.#update(path, { extents, size, mtimeMs: wholeSeconds() });
  }

  truncate(path: string, size: number): void {
    const extents = cutExtents(this.#at(path).extents, size);
    this.#update(path, { extents, size, mtimeMs: wholeSeconds() });
  }

  setMetadata(path: string, metadata: Metadata): void {
    const old = this.#at(path);
    const { mode = old.mode, uid = old.uid, gid = old.gid } = metadata;
    const mtimeMs = metadata.mtimeMs === undefined ? old.mtimeMs : wholeSeconds(metadata.mtimeMs);
    const isSameOwner = uid === old.uid && gid === old.gid;
    if (isSameOwner && mode === old.mode && mtimeMs === old.mtimeMs) return;
    // Tar prefers an owner's name to the id.
    const extras = isSameOwner ? old.extras : { attributes: old.extras?.attributes };
    this.#update(path, { mode, uid, gid, mtimeMs, extras });
  }

  link(existing: string, path: string): void {
    checkName('link', path);
    this.put(path, this.#at(existing));
  }

  remove(path: string): void {
    this.#tree.removeSubtree(path);
    // An implied directory would go with its last entry.
    const parent = parentOf(path);
    if (parent !== '/' && !this.#tree.hasChildren(parent)) this.put(parent, this.#at(parent));
  }

  rename(from: string, to: string): void {
    for (const path of this.#tree.subtree(from)) {
      const moved = to + path.slice(from.length);
      checkName('rename', moved);
      this.put(moved, this.#at(path));
    }
    this.remove(from);
  }

  /** Sets one path, whose directory is then no longer merely implied. */
  put(path: string, inode: Inode | undefined): void {
    const listed = inode?.implied ? { ...inode, implied: false } : inode;
    if (listed === this.#tree.get(path)) return;
    const stored = this.#before.get(path);
    const slot = listed && { inode: listed, layerId: undefined };
    this.#tree.set(path, stored?.inode === listed ? stored : slot);
  }

  #at(path: string): Inode {
    return this.#tree.get(path) as Inode;
  }

  #update(path: string, fields: Partial<Inode>): void {
    const inode = { ...this.#at(path), ...fields };
    for (const name of this.#tree.namesOf(inode)) this.put(name, inode);
  }

  #keep(content: Uint8Array | ByteSource): Pick<Inode, 'size' | 'extents'> {
    const { source, at, size } = this.contents.keep(content);
    return { size, extents: wholeExtents(source, at, size) };
  }

  #heldBytes(): number {
    let sum = 0;
    for (const path of this.#before.keys()) {
      for (const { source } of this.#tree.get(path)?.extents ?? []) {
        if (source instanceof Uint8Array) sum += source.length;
      }
    }
    return sum;
  }
}

function checkName(call: string, path: string): void {
  const refusal = refusalOf(path);
  if (refusal) throw fileError(refusal.code, call, path, refusal.cause);
}
