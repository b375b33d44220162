import { finish } from '@offshoot/core/base/steps.ts';
import { diffTrees } from '@offshoot/core/fs/diff.ts';
import type { FileSystem } from '@offshoot/core/fs/file-system.ts';
import { walk } from '@offshoot/core/fs/walk.ts';
import { attemptEach } from '../target.ts';

const piece = new Uint8Array(10_000);

/** Lists everything, follows each link, and reads both ends of each file, whatever size it claims. */
export async function readFiles(
  files: FileSystem,
  also?: (path: string) => unknown,
): Promise<void> {
  for (const { path, stat } of walk(files)) {
    await attemptEach(
      () => also?.(path),
      () => stat.type === 'symlink' && [files.readlink(path), files.stat(path)],
      () => stat.type === 'file' && files.read(path, piece, 0),
      () => stat.type === 'file' && files.read(path, piece, Math.max(0, stat.size - 9)),
    );
  }
  finish(diffTrees(undefined, files, '/'));
}

export function changeFiles(files: FileSystem): Promise<boolean> {
  return attemptEach(
    () => files.writeFile('/src/new.txt', 'new'),
    () => files.write('/src/a.txt', Uint8Array.of(1), 2),
    () => files.truncate('/long', 100),
    () => files.rename('/src', '/moved'),
    () => files.rm('/moved', { recursive: true }),
  );
}
