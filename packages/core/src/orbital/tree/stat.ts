import type { FileStat } from '../../fs/file-system.ts';
import { nameToBytes } from '../../fs/path.ts';
import type { Entry } from './entry.ts';

export function sizeOfEntry(entry: Entry): number {
  if (entry.type === 'file') return entry.content.size;
  return entry.type === 'symlink' ? nameToBytes(entry.target).length : 0;
}

/**
 * 53 bits of the path's hash. A stored number would be shared by every graft of a file, and tools
 * take equal numbers for hard links.
 */
function inodeOf(path: string): number {
  let [low, high] = [0x811c9dc5, 0x9e3779b9];
  for (let at = 0; at < path.length; at++) {
    const unit = path.charCodeAt(at);
    low = Math.imul(low ^ unit, 0x01000193);
    high = Math.imul((high ^ unit) + (high >>> 15), 0x85ebca6b);
  }
  return (high >>> 11) * 2 ** 32 + (low >>> 0);
}

export function statOf(entry: Entry, path: string): FileStat {
  const { mode, uid, gid, atimeMs, mtimeMs, ctimeMs, birthtimeMs } = entry.metadata;
  const stat: FileStat = {
    type: entry.type,
    size: sizeOfEntry(entry),
    mode,
    uid,
    gid,
    ino: inodeOf(path),
    nlink: 1,
    rdev: 'rdev' in entry ? entry.rdev : 0,
    atimeMs,
    mtimeMs,
    ctimeMs,
    birthtimeMs,
  };
  if (entry.type === 'file') stat.hash = entry.content.address;
  return stat;
}
