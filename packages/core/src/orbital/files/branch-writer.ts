import { assert } from '../../base/errors.ts';
import type { Steps } from '../../base/steps.ts';
import type { DriverWriter, NewEntry } from '../../fs/driver.ts';
import { fileError } from '../../fs/file-error.ts';
import type { ByteSource, Metadata } from '../../fs/file-system.ts';
import { parentOf } from '../../fs/path.ts';
import type { Content } from '../content/block-tree.ts';
import { editContent } from '../content/edit-content.ts';
import type { Store } from '../store/store.ts';
import type { Entry, EntryMetadata, FileEntry } from '../tree/entry.ts';
import { attributesOf, putAttributes } from './attributes.ts';
import { SEARCH, SET_ID_BITS, WRITE, type Permissions } from './permissions.ts';
import { contentFor, stage } from './staging.ts';
import type { TreeView } from './tree-view.ts';

/** The metadata service: it checks permissions, stores content, and then proposes the change. */
export class BranchWriter implements DriverWriter {
  readonly #view: TreeView;
  readonly #store: Store;
  readonly #may: Permissions;
  readonly #branch: string;

  constructor(view: TreeView, branch: string) {
    this.#view = view;
    this.#store = view.store;
    this.#may = view.permissions;
    this.#branch = branch;
  }

  transaction<T>(work: () => T): T {
    return this.#store.transaction(work);
  }

  stage(content: ByteSource): Steps<ByteSource> {
    return stage(this.#store, content);
  }

  create(path: string, entry: NewEntry): void {
    const now = Date.now();
    const { user } = this.#may;
    const { mode, uid = user.uid, gid = user.gid, atimeMs = now, mtimeMs = now } = entry;
    const times = { atimeMs, mtimeMs, ctimeMs: now, birthtimeMs: now };
    const metadata: EntryMetadata = { mode, uid, gid, ...times, attributes: undefined };
    this.#needToAdd('create', path);
    this.#may.needToOwn(metadata, 'create', path);
    const [store, made] = [this.#store, { branch: this.#branch, path, metadata }];
    if (entry.type === 'file') {
      store.submit({ type: 'FileCreate', ...made, content: contentFor(store, entry.content) }, now);
    } else if (entry.type === 'directory') store.submit({ type: 'DirectoryCreate', ...made }, now);
    else if (entry.type === 'symlink') {
      store.submit({ type: 'SymlinkCreate', ...made, target: entry.target }, now);
    } else {
      store.submit(
        { type: 'DeviceCreate', ...made, deviceType: entry.type, rdev: entry.rdev ?? 0 },
        now,
      );
    }
  }

  replace(path: string, source: Uint8Array | ByteSource, metadata: Metadata): void {
    this.#update(path, () => contentFor(this.#store, source));
    if (Object.keys(metadata).length > 0) this.setMetadata(path, metadata);
  }

  write(path: string, bytes: Uint8Array, at: number): void {
    this.#update(path, (old) =>
      editContent(this.#store.state.content, old, Math.max(old.size, at + bytes.length), bytes, at),
    );
  }

  truncate(path: string, size: number): void {
    this.#update(path, (old) => editContent(this.#store.state.content, old, size));
  }

  setMetadata(path: string, given: Metadata): void {
    const entry = this.#view.get(path);
    this.#may.needToSet(entry, given, 'setMetadata', path);
    const old = entry.metadata;
    const { uid = old.uid, gid = old.gid, atimeMs = old.atimeMs, mtimeMs = old.mtimeMs } = given;
    const mode = entry.type === 'symlink' ? old.mode : (given.mode ?? old.mode);
    this.#setFields(path, entry, { mode, uid, gid, atimeMs, mtimeMs });
  }

  setAttribute(path: string, name: string, value: Uint8Array | undefined): void {
    const { content } = this.#store.state;
    const entry = this.#view.get(path);
    this.#may.need(WRITE, entry, 'setAttribute', path);
    const attributes = attributesOf(content, entry);
    if (value) attributes.set(name, value);
    else if (!attributes.delete(name)) return;
    this.#setFields(path, entry, { attributes: putAttributes(content, attributes, path) });
  }

  link(_existing: string, path: string): void {
    throw fileError('ENOTSUP', 'link', path);
  }

  remove(path: string): void {
    const type =
      this.#needToRemove('remove', path).type === 'directory' ? 'DirectoryDelete' : 'FileDelete';
    this.#store.submit({ type, branch: this.#branch, path });
  }

  rename(path: string, newPath: string): void {
    this.#may.needToUnlink(this.#view.get(parentOf(path)), this.#view.get(path), 'rename', path);
    this.#needToAdd('rename', newPath);
    this.#store.submit({ type: 'Rename', branch: this.#branch, path, newPath });
  }

  /** The parent is a directory. */
  graft(path: string, source: Entry): void {
    if (this.#view.find(path)) this.#needToRemove('graft', path);
    else this.#needToAdd('graft', path);
    const { nodes } = this.#store.state;
    const entry =
      source.type === 'directory'
        ? { ...source, children: nodes.storeNode(source.children) }
        : source;
    this.#store.submit({ type: 'Graft', branch: this.#branch, path, entry });
  }

  #update(path: string, change: (old: Content) => Content): void {
    const file = this.#view.get(path);
    assert(file.type === 'file', 'a file to change');
    this.#may.need(WRITE, file, 'write', path);
    const [content, now] = [change(file.content), Date.now()];
    this.#dropSetId(path, file);
    const oldContent = file.content.address;
    this.#store.submit(
      { type: 'FileUpdate', branch: this.#branch, path, oldContent, content, mtimeMs: now },
      now,
    );
  }

  /** As in POSIX, so that nobody's code runs with another's rights once the file is extracted. */
  #dropSetId(path: string, file: FileEntry): void {
    const { mode } = file.metadata;
    if (!this.#may.isRoot && mode & SET_ID_BITS)
      this.#setFields(path, file, { mode: mode & ~SET_ID_BITS });
  }

  #setFields(path: string, { metadata: oldMetadata }: Entry, fields: Partial<EntryMetadata>): void {
    const now = Date.now();
    const metadata = { ...oldMetadata, ...fields, ctimeMs: now };
    this.#store.submit(
      { type: 'MetadataUpdate', branch: this.#branch, path, oldMetadata, metadata },
      now,
    );
  }

  #needToAdd(call: string, path: string): void {
    if (!this.#may.isRoot)
      this.#may.need(WRITE | SEARCH, this.#view.get(parentOf(path)), call, path);
  }

  #needToRemove(call: string, path: string): Entry {
    const entry = this.#view.get(path);
    this.#may.needToUnlink(this.#view.get(parentOf(path)), entry, call, path);
    this.#may.needToEmpty(this.#store.state.nodes, entry, call, path);
    return entry;
  }
}
