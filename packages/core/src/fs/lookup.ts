import { hasCode } from '../base/errors.ts';
import type { FileStat, FileSystem } from './file-system.ts';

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
