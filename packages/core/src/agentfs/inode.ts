import type { FileStat, FileType } from '../fs/file-system.ts';
import { PERMISSION_BITS } from '../fs/metadata.ts';
import type { Schema } from './schema.ts';
import { toMs, toNs } from './times.ts';

export const TYPE_MASK = 0o170000;

export const TYPE_BITS: Record<FileType, number> = {
  file: 0o100000,
  directory: 0o040000,
  symlink: 0o120000,
  fifo: 0o010000,
  'character-device': 0o020000,
  'block-device': 0o060000,
  socket: 0o140000,
};

const TYPES = /* @__PURE__ */ new Map(
  /* @__PURE__ */ Object.entries(TYPE_BITS).map(([type, bits]) => [bits, type as FileType]),
);

/** SQL that tests the type of the inode called `i`. */
export function isType(type: FileType): string {
  return `(i.mode & ${TYPE_MASK}) = ${TYPE_BITS[type]}`;
}

export const IS_DIRECTORY = isType('directory');
export const DIRECTORIES = `(SELECT ino FROM fs_inode i WHERE ${IS_DIRECTORY})`;

/** SQL that tests whether the entry called `d` has a name that a path can hold. */
export const HAS_VALID_NAME = `(typeof(d.name) = 'text' AND d.name NOT IN ('', '.', '..')
  AND instr(d.name, '/') = 0 AND instr(CAST(d.name AS BLOB), x'00') = 0)`;

const COLUMNS =
  'ino mode nlink uid gid size rdev atime atime_nsec mtime mtime_nsec ctime ctime_nsec';

type Numbers<Count, Found extends number[] = []> = Found['length'] extends Count
  ? Found
  : Numbers<Count, [...Found, number]>;

/** Those columns, and whatever a query selects after them. */
export type InodeRow<Rest extends unknown[] = unknown[]> = [...Numbers<13>, ...Rest];

/** Selects an `InodeRow` from `i`. SQLite lets any column hold anything, hence the casts. */
export function inodeColumns(schema: Schema): string {
  const select = (name: string): string =>
    schema.has('fs_inode', name) ? `ifnull(CAST(i.${name} AS INTEGER), 0)` : '0';
  return COLUMNS.split(' ').map(select).join(', ');
}

export function statOf(row: InodeRow): FileStat {
  const [ino, mode, nlink, uid, gid, size, rdev, atime, atimeNs, mtime, mtimeNs, ctime, ctimeNs] =
    row;
  const type = TYPES.get(mode & TYPE_MASK) ?? 'file';
  const ctimeMs = toMs(ctime, ctimeNs);
  return {
    type,
    size: type === 'file' || type === 'symlink' ? Math.max(0, size) : 0,
    mode: mode & PERMISSION_BITS,
    uid,
    gid,
    ino,
    nlink,
    rdev,
    atimeMs: toMs(atime, atimeNs),
    mtimeMs: toMs(mtime, mtimeNs),
    ctimeMs,
    birthtimeMs: ctimeMs,
    atimeNs: toNs(atime, atimeNs),
    mtimeNs: toNs(mtime, mtimeNs),
    ctimeNs: toNs(ctime, ctimeNs),
  };
}
