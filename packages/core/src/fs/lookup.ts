import { hasCode } from '../base/errors.ts';
import type { FileStat, FileSystem } from './file-system.ts';
import { parentOf } from './path.ts';

/** What `lstat` or `stat` says, or nothing if the path leads nowhere. */
export function lookUp(
  files: FileSystem,
  path: string,
  call: 'lstat' | 'stat' = 'lstat',
): FileStat | undefined {
  try {
    // An error costs more than a second lookup.
    return files.exists(path) ? files[call](path) : undefined;
  } catch (error) {
    if (hasCode(error, 'ENOENT', 'ENOTDIR', 'ELOOP')) return undefined;
    throw error;
  }
}

/** The entry with exactly this plain path, which is not reached through a symlink. */
export function entryAt(files: FileSystem, path: string): FileStat | undefined {
  const stat = lookUp(files, path);
  const parent = parentOf(path);
  return stat && (parent === '/' || files.realpath(parent) === parent) ? stat : undefined;
}
