import { contentOf } from './content.ts';
import type { FileStat, FileSystem, Metadata } from './file-system.ts';

/** Makes at `to`, which is free, an entry like the one at `from`. A directory comes empty. */
export function putEntry(
  source: FileSystem,
  from: string,
  { type, size, rdev }: FileStat,
  target: FileSystem,
  to: string,
  metadata: Metadata,
): void {
  if (type === 'directory') target.mkdir(to, metadata);
  else if (type === 'symlink') target.symlink(source.readlink(from), to, metadata);
  else if (type === 'file') target.writeFile(to, contentOf(source, from, size), metadata);
  else target.mknod(to, { ...metadata, type, rdev });
}
