import type { FileStat } from '@offshoot/core/fs/file-system.ts';
import type { WalkEntry } from '@offshoot/core/fs/walk.ts';
import type { TcowMember } from '@offshoot/core/tcow/types.ts';
import { formatTime } from '../wording.ts';
import { is } from './kinds.ts';
import type { Selection } from './selection.ts';

/** An entry as `ls` and `stat` print it. What the format does not keep is null or absent. */
export interface EntryRow {
  path: string;
  type: FileStat['type'] | TcowMember['type'];
  size: number;
  mtime: string | null;
  mode?: string;
  uid?: number;
  gid?: number;
  nlink?: number;
  target?: string;
  hash?: string;
  layer?: number;
  whiteout?: boolean;
  /** A later layer replaces or deletes it. */
  hidden?: boolean;
}

function octal(mode: number): string {
  return mode.toString(8).padStart(4, '0');
}

export function entryRow(
  { files, image, versionId }: Selection,
  { path, stat }: WalkEntry,
): EntryRow {
  const { type, size, mode, uid, gid, nlink, hash, mtimeMs } = stat;
  const { modes, owners, times } = files.capabilities;
  return {
    path,
    type,
    size,
    mtime: times ? formatTime(mtimeMs) : null,
    ...(modes && { mode: octal(mode) }),
    ...(owners && { uid, gid }),
    nlink,
    ...(type === 'symlink' && { target: files.readlink(path) }),
    ...(hash !== undefined && { hash }),
    ...(image && is(image, 'tcow') && { layer: image.layerOf(path, versionId), whiteout: false }),
  };
}

export function memberRow(member: TcowMember, layer: number, hidden: boolean): EntryRow {
  const { path, type, size, mode, uid, gid, mtimeMs, target } = member;
  if (type === 'whiteout' || type === 'opaque') {
    return { path, type, size: 0, mtime: null, layer, whiteout: true };
  }
  const fields = { mtime: formatTime(mtimeMs), mode: octal(mode), uid, gid };
  return {
    path,
    type,
    size,
    ...fields,
    ...(target !== '' && { target }),
    layer,
    whiteout: false,
    hidden,
  };
}
