import { constants, type BigIntStats } from 'node:fs';
import type { FileStat, FileType } from '@offshoot/core/fs/file-system.ts';
import { PERMISSION_BITS } from '@offshoot/core/fs/metadata.ts';

const TYPES: Record<number, FileType | undefined> = {
  [constants.S_IFREG]: 'file',
  [constants.S_IFDIR]: 'directory',
  [constants.S_IFLNK]: 'symlink',
  [constants.S_IFCHR]: 'character-device',
  [constants.S_IFBLK]: 'block-device',
  [constants.S_IFIFO]: 'fifo',
};

function msOf(ns: bigint): number {
  return Number(ns / 1_000_000n) + Number(ns % 1_000_000n) / 1e6;
}

export function toFileStat(stats: BigIntStats, ino: number): FileStat {
  const { atimeNs, mtimeNs, ctimeNs } = stats;
  const type = TYPES[Number(stats.mode) & constants.S_IFMT] ?? 'socket';
  return {
    type,
    size: type === 'file' || type === 'symlink' ? Number(stats.size) : 0,
    mode: Number(stats.mode) & PERMISSION_BITS,
    uid: Number(stats.uid),
    gid: Number(stats.gid),
    ino,
    nlink: Number(stats.nlink),
    rdev: Number(stats.rdev),
    atimeMs: msOf(atimeNs),
    mtimeMs: msOf(mtimeNs),
    ctimeMs: msOf(ctimeNs),
    birthtimeMs: msOf(stats.birthtimeNs),
    atimeNs,
    mtimeNs,
    ctimeNs,
  };
}

/** Numbers inodes so that none collide: a folder may span disks, and the system's have 64 bits. */
export class InodeNumbers {
  readonly #device: bigint;
  readonly #others = new Map<string, number>();

  constructor(device: bigint) {
    this.#device = device;
  }

  of({ dev, ino }: BigIntStats): number {
    if (dev === this.#device && ino < 2n ** 52n) return Number(ino);
    const key = `${String(dev)}:${String(ino)}`;
    if (!this.#others.has(key)) this.#others.set(key, 2 ** 52 + this.#others.size);
    return this.#others.get(key) as number;
  }
}
