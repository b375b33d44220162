import { MAX_PATH_BYTES } from '../base/limits.ts';
import { writeTar, type TarMember } from '../tar/write-tar.ts';
import { splitDeviceNumber } from '../tar/device-number.ts';
import type { FileSystem, Loss } from './file-system.ts';
import { skipped } from './losses.ts';
import { nameToBytes } from './path.ts';
import { walk } from './walk.ts';

/** What `writeTreeTar` writes, and who hears of the entries that a tar cannot hold. */
export interface TreeTarOptions {
  /** The directory whose entries the tar holds. Defaults to the root. */
  path?: string;
  onLoss?: (loss: Loss) => void;
}

/** Streams a tree as a tar, in chunks that are the caller's own. Times are cut to whole seconds. */
export function writeTreeTar(
  files: FileSystem,
  options: TreeTarOptions = {},
): Generator<Uint8Array, void> {
  return writeTar(membersOf(files, options));
}

export function* membersOf(
  files: FileSystem,
  { path: directory = '/', onLoss }: TreeTarOptions,
): Generator<TarMember, void> {
  const root = files.realpath(directory);
  const firstNames = new Map<number, Uint8Array>();
  for (const { path, stat } of walk(files, root)) {
    const { type, size, mode, uid, gid, ino, nlink } = stat;
    const name = nameToBytes(path.slice(root === '/' ? 1 : root.length + 1));
    if (type === 'socket' || name.length >= MAX_PATH_BYTES) {
      onLoss?.(
        skipped(path, type === 'socket' ? 'a tar cannot hold a socket' : 'its path is too long'),
      );
      continue;
    }
    // A fraction would cost each member a pax header.
    const member = { name, type, mode, uid, gid, mtimeMs: Math.floor(stat.mtimeMs / 1000) * 1000 };
    const isLinked = nlink > 1 && type !== 'directory';
    const linkName = isLinked ? firstNames.get(ino) : undefined;
    if (isLinked && !linkName) firstNames.set(ino, name);
    if (linkName) yield { ...member, type: 'hardlink', linkName };
    else if (type === 'symlink') yield { ...member, linkName: nameToBytes(files.readlink(path)) };
    else if (type === 'file')
      yield { ...member, size, read: (into, at) => files.read(path, into, at) };
    else yield { ...member, ...splitDeviceNumber(stat.rdev) };
  }
}
