import type { FileStat, FileType } from './file-system.ts';
import { DEFAULT_DIRECTORY_MODE, DEFAULT_FILE_MODE } from './metadata.ts';

/** An empty entry of root's with one name, the usual mode, and `timeMs` for all its times. */
export function newStat(type: FileType, ino: number, timeMs: number): FileStat {
  const mode = type === 'directory' ? DEFAULT_DIRECTORY_MODE : DEFAULT_FILE_MODE;
  const times = { atimeMs: timeMs, mtimeMs: timeMs, ctimeMs: timeMs, birthtimeMs: timeMs };
  return { type, size: 0, mode, uid: 0, gid: 0, ino, nlink: 1, rdev: 0, ...times };
}
