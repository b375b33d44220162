import { toUtf8 } from '../base/bytes.ts';
import { assert, OffshootError } from '../base/errors.ts';
import { sizeOf } from '../fs/content.ts';
import type { DriverWriter, NewEntry } from '../fs/driver.ts';
import { fileError } from '../fs/file-error.ts';
import type { ByteSource, FileStat, Metadata } from '../fs/file-system.ts';
import { nameOf, parentOf } from '../fs/path.ts';
import { MAX_GAP_BYTES, type Chunks } from './chunks.ts';
import type { Database } from './database.ts';
import { TYPE_BITS, TYPE_MASK } from './inode.ts';
import { deleteInodes, dropLinks, removeBelow } from './remove-inodes.ts';
import { now, timeOf, type Time } from './times.ts';
import type { Tree } from './tree.ts';

const UNCHANGED = [null, null];

const INSERT_INODE = `INSERT INTO fs_inode (mode, nlink, uid, gid, size, rdev,
  atime, atime_nsec, mtime, mtime_nsec, ctime, ctime_nsec) VALUES (?, 1, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`;
const INSERT_ENTRY = 'INSERT INTO fs_dentry (name, parent_ino, ino) VALUES (?, ?, ?)';
const UPDATE_INODE = `UPDATE fs_inode SET size = ifnull(?, size),
  mode = ifnull((mode & ${TYPE_MASK}) | ?, mode), uid = ifnull(?, uid), gid = ifnull(?, gid),
  atime = ifnull(?, atime), atime_nsec = ifnull(?, atime_nsec),
  mtime = ifnull(?, mtime), mtime_nsec = ifnull(?, mtime_nsec),
  ctime = ?, ctime_nsec = ? WHERE ino = ?`;
const TOUCH =
  'UPDATE fs_inode SET mtime = ?1, mtime_nsec = ?2, ctime = ?1, ctime_nsec = ?2 WHERE ino = ?3';

/** Every change to the files. */
export class Writer implements DriverWriter {
  readonly #db: Database;
  readonly #tree: Tree;
  readonly #chunks: Chunks;

  constructor(db: Database, tree: Tree, chunks: Chunks) {
    this.#db = db;
    this.#tree = tree;
    this.#chunks = chunks;
  }

  transaction<T>(work: () => T): T {
    return this.#db.transaction(work);
  }

  create(path: string, entry: NewEntry): void {
    this.insert(path, entry);
    this.touchParent(path);
  }

  /** `create` without a trace in the parent's times. Returns the new inode. */
  insert(path: string, entry: NewEntry, ctime: Time = now()): number {
    const db = this.#db;
    const parent = this.#parentIno(path);
    const size =
      entry.type === 'file'
        ? sizeOf(entry.content)
        : entry.type === 'symlink'
          ? toUtf8(entry.target).length
          : 0;
    db.run(
      INSERT_INODE,
      ...[TYPE_BITS[entry.type] | entry.mode, entry.uid ?? 0, entry.gid ?? 0, size],
      'rdev' in entry ? (entry.rdev ?? 0) : 0,
      ...(timeOf(entry.atimeMs, entry.atimeNs) ?? ctime),
      ...(timeOf(entry.mtimeMs, entry.mtimeNs) ?? ctime),
      ...ctime,
    );
    // Quicker than RETURNING, which fills a temporary table.
    const ino = db.value('SELECT last_insert_rowid()') as number;
    db.run(INSERT_ENTRY, nameOf(path), parent, ino);
    if (entry.type === 'file') this.#chunks.fill(ino, entry.content);
    if (entry.type === 'symlink') {
      db.ensure('fs_symlink');
      db.run('INSERT INTO fs_symlink (ino, target) VALUES (?, ?)', ino, entry.target);
    }
    return ino;
  }

  replace(path: string, content: Uint8Array | ByteSource, metadata: Metadata): void {
    const { ino } = this.#find(path);
    this.#chunks.fill(ino, content);
    this.#chunks.dropAfter(ino, sizeOf(content));
    this.#update(ino, metadata, sizeOf(content));
  }

  write(path: string, bytes: Uint8Array, at: number): void {
    const { ino, size } = this.#find(path);
    checkGap('write', path, at - size);
    this.#chunks.write(ino, size, bytes, at);
    this.#update(ino, {}, Math.max(size, at + bytes.length));
  }

  truncate(path: string, newSize: number): void {
    const { ino, size } = this.#find(path);
    checkGap('truncate', path, newSize - size);
    this.#chunks.resize(ino, size, newSize);
    this.#update(ino, {}, newSize);
  }

  setMetadata(path: string, metadata: Metadata): void {
    this.#update(this.#find(path).ino, metadata);
  }

  link(existing: string, path: string): void {
    const { ino } = this.#find(existing);
    this.addName(ino, path);
    this.#update(ino, {});
    this.touchParent(path);
  }

  /** `link` without a trace in any time. */
  addName(ino: number, path: string): void {
    this.#db.run(INSERT_ENTRY, nameOf(path), this.#parentIno(path), ino);
    this.#db.run('UPDATE fs_inode SET nlink = nlink + 1 WHERE ino = ?', ino);
  }

  remove(path: string): void {
    const db = this.#db;
    const { ino, type, nlink } = this.#find(path);
    const parent = this.#parentIno(path);
    db.run('DELETE FROM fs_dentry WHERE parent_ino = ? AND name = ?', parent, nameOf(path));
    this.touchParent(path);
    if (type === 'directory') {
      removeBelow(db, ino, now());
      this.#tree.forgetDirectories();
    }
    if (type !== 'directory' && nlink > 1) dropLinks(db, ino, 1, now());
    else deleteInodes(db, [ino]);
  }

  rename(from: string, to: string): void {
    const { ino, type } = this.#find(from);
    this.#db.run(
      'UPDATE fs_dentry SET parent_ino = ?, name = ? WHERE parent_ino = ? AND name = ?',
      ...[this.#parentIno(to), nameOf(to), this.#parentIno(from), nameOf(from)],
    );
    if (type === 'directory') this.#tree.forgetDirectories();
    this.#update(ino, {});
    this.touchParent(from);
    this.touchParent(to);
  }

  touchParent(path: string): void {
    this.#db.run(TOUCH, ...now(), this.#parentIno(path));
  }

  checkSchema(): void {
    const { name, schema } = this.#db;
    if (schema.version === '0.4') return;
    const mend = 'Its files can change once it is upgraded to 0.4.';
    throw new OffshootError(
      'EROFS',
      `EROFS: ${name} has AgentFS schema ${schema.version}. ${mend}`,
    );
  }

  /** A `size` means that the content has changed. */
  #update(ino: number, metadata: Metadata, size?: number): void {
    const time = now();
    this.#db.run(
      UPDATE_INODE,
      ...[size ?? null, metadata.mode ?? null, metadata.uid ?? null, metadata.gid ?? null],
      ...(timeOf(metadata.atimeMs, metadata.atimeNs) ?? UNCHANGED),
      ...(timeOf(metadata.mtimeMs, metadata.mtimeNs) ?? (size === undefined ? UNCHANGED : time)),
      ...time,
      ino,
    );
  }

  #find(path: string): FileStat {
    this.checkSchema();
    const stat = this.#tree.lookup(path);
    assert(stat, 'the entry to exist');
    return stat;
  }

  #parentIno(path: string): number {
    this.checkSchema();
    const ino = this.#tree.directoryIno(parentOf(path));
    assert(ino !== undefined, 'the parent to exist');
    return ino;
  }
}

function checkGap(call: string, path: string, gapBytes: number): void {
  if (gapBytes <= MAX_GAP_BYTES) return;
  throw fileError(
    'EFBIG',
    call,
    path,
    'AgentFS has no holes, and one call adds 1 GiB of zeros at most',
  );
}
