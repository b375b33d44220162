import { DriverFileSystem } from './driver-file-system.ts';
import { fileError } from './file-error.ts';
import type { FileSystem } from './file-system.ts';
import { entryAt } from './lookup.ts';

/** One directory as the root of a read-only filesystem. */
export function subtree(files: FileSystem, directory: string): FileSystem {
  const root = files.realpath(directory);
  if (files.lstat(root).type !== 'directory') throw fileError('ENOTDIR', 'open', directory);
  if (root === '/') return files;
  const inside = (path: string): string => (path === '/' ? root : root + path);
  return new DriverFileSystem({
    capabilities: files.capabilities,
    // A driver follows no symlink, and one on the way could lead out of the directory.
    lookup: (path) => entryAt(files, inside(path)),
    list: (path) => files.list(inside(path)),
    countRepeats: (path) => files.countRepeats?.(inside(path)) ?? 0,
    read: (path, into, at) => files.read(inside(path), into, at),
    readlink: (path) => files.readlink(inside(path)),
  });
}
