import { MAX_SYMLINKS } from '../base/limits.ts';
import type { Driver } from './driver.ts';
import { fileError } from './file-error.ts';
import type { FileStat } from './file-system.ts';
import { checkPath, isPlainPath, joinPath, namesOf, parentOf } from './path.ts';

/** Where a path leads. */
export interface Place {
  /** Plain, and with no symlink among its parents. */
  path: string;
  /** Absent if nothing is there. */
  stat: FileStat | undefined;
  /** The parents that are missing too, outermost first. */
  missingParents: string[];
}

/** Follows a path as POSIX does. A symlink at its end is followed only if `follow`. */
export function resolve(driver: Driver, call: string, given: string, follow: boolean): Place {
  const path = checkPath(given);
  if (path === '') throw fileError('ENOENT', call, path);
  // Most paths hold no symlink, and then one or two lookups settle them.
  if (isPlainPath(path)) {
    const stat = driver.lookup(path);
    const isSettled = stat
      ? !follow || stat.type !== 'symlink'
      : driver.lookup(parentOf(path))?.type === 'directory';
    if (isSettled) return { path, stat, missingParents: [] };
  }
  return walkNames(driver, call, path, follow);
}

function walkNames(driver: Driver, call: string, given: string, follow: boolean): Place {
  const ahead = namesOf(given).reverse();
  const missing: string[] = [];
  let path = '/';
  let stat = driver.lookup(path);
  let links = 0;
  /** How many of the names ahead are the caller's own, and not a symlink's. */
  let own = ahead.length;
  for (let name = ahead.pop(); name !== undefined; name = ahead.pop()) {
    const isOwn = ahead.length < own;
    if (isOwn) own--;
    if (stat && stat.type !== 'directory') throw fileError('ENOTDIR', call, given);
    if (name === '.') continue;
    if (name === '..') {
      if (!stat) throw fileError('ENOENT', call, given);
      stat = driver.lookup((path = parentOf(path)));
      continue;
    }
    path = joinPath(path, name);
    stat &&= driver.lookup(path);
    // Missing parents can be made, but not those that a dangling symlink names.
    if (!stat && !isOwn && ahead.length > 0) throw fileError('ENOENT', call, given);
    if (!stat) missing.push(path);
    if (stat?.type !== 'symlink' || (ahead.length === 0 && !follow)) continue;
    if (++links > MAX_SYMLINKS) throw fileError('ELOOP', call, given);
    const target = driver.readlink(path);
    if (target === '') throw fileError('ENOENT', call, given);
    ahead.push(...namesOf(target).reverse());
    stat = driver.lookup((path = target.startsWith('/') ? '/' : parentOf(path)));
  }
  const isOtherThanDirectory = stat && stat.type !== 'directory' && stat.type !== 'symlink';
  if (given.endsWith('/') && isOtherThanDirectory) throw fileError('ENOTDIR', call, given);
  return { path: checkPath(path), stat, missingParents: missing.slice(0, -1) };
}
