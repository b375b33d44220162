import { POSIX_CAPABILITIES } from '../fs/capabilities.ts';
import type { Driver } from '../fs/driver.ts';
import type { DirectoryEntry, FileStat } from '../fs/file-system.ts';
import { Chunks } from './chunks.ts';
import type { Database } from './database.ts';
import { Tree } from './tree.ts';
import { Writer } from './writer.ts';

const CAPABILITIES = { ...POSIX_CAPABILITIES, byteNames: false, implicitParents: true };

export class AgentFsDriver implements Driver {
  readonly capabilities = CAPABILITIES;
  readonly db: Database;
  readonly tree: Tree;
  readonly writer: Writer | undefined;
  readonly #chunks: Chunks;

  constructor(db: Database) {
    this.db = db;
    this.tree = new Tree(db);
    this.#chunks = new Chunks(db);
    this.writer = db.readOnly ? undefined : new Writer(db, this.tree, this.#chunks);
  }

  lookup(path: string): FileStat | undefined {
    return this.tree.lookup(path);
  }

  list(path: string): DirectoryEntry[] {
    return this.tree.list(path);
  }

  countRepeats(path: string): number {
    return this.tree.countRepeats(path);
  }

  read(_path: string, into: Uint8Array, at: number, { ino }: FileStat): number {
    this.#chunks.read(ino, into, at);
    return into.length;
  }

  readlink(path: string): string {
    return this.tree.target((this.lookup(path) as FileStat).ino);
  }
}
