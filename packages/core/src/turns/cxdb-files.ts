import { fromHex, fromUtf8, toHex, toUtf8 } from '../base/bytes.ts';
import { POSIX_CAPABILITIES } from '../fs/capabilities.ts';
import { DriverFileSystem } from '../fs/driver-file-system.ts';
import type { Driver } from '../fs/driver.ts';
import type { DirectoryEntry, FileStat, FileSystem } from '../fs/file-system.ts';
import { newStat } from '../fs/new-stat.ts';
import { compareNames, joinPath } from '../fs/path.ts';
import { countRepeats } from '../fs/repeats.ts';
import { entriesOf, type TreeEntry } from './cxdb-tree.ts';
import { Codec, decodePayload } from './payload.ts';
import type { StoreState } from './store-state.ts';

/** The file tree that a CXDB client has put in the pack, if the pack has this root. */
export function openCxdbFiles(state: StoreState, root: Uint8Array): FileSystem | undefined {
  return state.tables.blobs.lists(root)
    ? new DriverFileSystem(new CxdbDriver(state, root))
    : undefined;
}

class CxdbDriver implements Driver {
  readonly capabilities = { ...POSIX_CAPABILITIES, hardLinks: false, owners: false, times: false };
  readonly #state: StoreState;
  readonly #root: TreeEntry;
  /** By hash. */
  readonly #directories = new Map<string, Map<string, TreeEntry>>();
  /** A file is one blob, and is usually read in several pieces. */
  #lastFile: { hash: Uint8Array; bytes: Uint8Array } | undefined;

  constructor(state: StoreState, hash: Uint8Array) {
    this.#state = state;
    this.#root = { name: '', type: 'directory', mode: 0o755, size: 0, hash };
  }

  lookup(path: string): FileStat | undefined {
    const entry = this.#find(path);
    return entry && this.#statOf(path, entry);
  }

  list(path: string): DirectoryEntry[] {
    return [...this.#childrenOf(this.#find(path)).values()]
      .map((entry) => ({ name: entry.name, ...this.#statOf(joinPath(path, entry.name), entry) }))
      .sort((a, b) => compareNames(a.name, b.name));
  }

  read(path: string, into: Uint8Array, at: number): number {
    const piece = this.#contentOf(path).subarray(at, at + into.length);
    into.set(piece);
    return piece.length;
  }

  readlink(path: string): string {
    return fromUtf8(this.#contentOf(path));
  }

  countRepeats(path: string): number {
    const top = this.#find(path) as TreeEntry;
    return countRepeats(toHex(top.hash), (key) => {
      const children = [...this.#childrenOf({ ...top, hash: fromHex(key) }).values()];
      const below = children.filter(({ type }) => type === 'directory');
      return { entries: children.length, below: below.map(({ hash }) => toHex(hash)) };
    });
  }

  #contentOf(path: string): Uint8Array {
    const { hash } = this.#find(path) as TreeEntry;
    if (this.#lastFile?.hash !== hash) this.#lastFile = { hash, bytes: this.#blob(hash) };
    return this.#lastFile.bytes;
  }

  #find(path: string): TreeEntry | undefined {
    let entry: TreeEntry | undefined = this.#root;
    for (const name of path.split('/')) if (name !== '') entry = this.#childrenOf(entry).get(name);
    return entry;
  }

  /** Leaves out the names that could lead elsewhere. Of equal names, the first wins. */
  #childrenOf(directory: TreeEntry | undefined): Map<string, TreeEntry> {
    if (directory?.type !== 'directory') return new Map();
    const key = toHex(directory.hash);
    let children = this.#directories.get(key);
    if (children) return children;
    const tree = decodePayload(this.#blob(directory.hash), Codec.messagePack, this.#state.codecs);
    const entries = entriesOf(tree).filter(
      ({ type, name }) => type && !/^\.{0,2}$|[/\0]/.test(name),
    );
    children = new Map(entries.reverse().map((entry) => [entry.name, entry]));
    this.#directories.set(key, children);
    return children;
  }

  /** The pack knows a file's length better than the client's word for it. */
  #statOf(path: string, { type = 'file', mode, size, hash }: TreeEntry): FileStat {
    const ino = parseInt(toHex(this.#state.codecs.blake3(toUtf8(path))).slice(0, 12), 16);
    const stat = { ...newStat(type, ino, 0), mode };
    if (type === 'directory') return stat;
    return {
      ...stat,
      size: this.#state.tables.blobs.header(hash)?.size ?? size,
      hash: toHex(hash),
    };
  }

  #blob(hash: Uint8Array): Uint8Array {
    const { blobs } = this.#state.tables;
    const bytes = blobs.read(hash);
    if (bytes) return bytes;
    throw blobs.missing(hash);
  }
}
