import type { FileStat, FileType } from '../fs/file-system.ts';
import { DEFAULT_DIRECTORY_MODE } from '../fs/metadata.ts';
import type { TarEntry } from '../tar/entry.ts';
import { NO_EXTENTS, type Extents } from './extents.ts';

/** One state of a file, which all its names and all views share. A change makes a new one. */
export interface Inode {
  readonly ino: number;
  readonly type: Exclude<FileType, 'socket'>;
  readonly size: number;
  readonly mode: number;
  readonly uid: number;
  readonly gid: number;
  readonly mtimeMs: number;
  readonly rdev: number;
  readonly target: string;
  readonly extents: Extents;
  /** A directory that no layer lists. It lasts only while there is something in it. */
  readonly implied: boolean;
  /** What another writer recorded, which is carried along. */
  readonly extras: Partial<Pick<TarEntry, 'userName' | 'groupName' | 'attributes'>> | undefined;
}

export function newInode(ino: number, fields: Partial<Inode> & Pick<Inode, 'type'>): Inode {
  return {
    ino,
    type: fields.type,
    size: fields.size ?? 0,
    mode: fields.mode ?? DEFAULT_DIRECTORY_MODE,
    uid: fields.uid ?? 0,
    gid: fields.gid ?? 0,
    mtimeMs: fields.mtimeMs ?? 0,
    rdev: fields.rdev ?? 0,
    target: fields.target ?? '',
    extents: fields.extents ?? NO_EXTENTS,
    implied: fields.implied ?? false,
    extras: fields.extras,
  };
}

/** Ustar holds whole seconds, and a fraction would cost each entry a pax header. */
export function wholeSeconds(ms: number = Date.now()): number {
  return Math.floor(ms / 1000) * 1000;
}

export function statOf(inode: Inode, nlink: number): FileStat {
  const { type, size, mode, uid, gid, ino, rdev, mtimeMs } = inode;
  const [atimeMs, ctimeMs, birthtimeMs] = [mtimeMs, mtimeMs, mtimeMs];
  return { type, size, mode, uid, gid, ino, nlink, rdev, atimeMs, mtimeMs, ctimeMs, birthtimeMs };
}
