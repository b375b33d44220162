import { POSIX_CAPABILITIES } from './capabilities.ts';
import { DriverFileSystem } from './driver-file-system.ts';
import { fileError } from './file-error.ts';
import type { ByteSource, FileSystem } from './file-system.ts';
import { FixedTree } from './fixed-tree.ts';
import { checkMetadata } from './metadata.ts';
import { checkPath } from './path.ts';

export interface SourceFile {
  path: string;
  content: ByteSource;
  /** Defaults to now. */
  mtimeMs?: number;
}

/** Read-only files over a flat list, such as a dropped folder. Content is read when it is asked for. */
export function openSourceList(files: Iterable<SourceFile>): FileSystem {
  const lacking = {
    symlinks: false,
    hardLinks: false,
    specialFiles: false,
    modes: false,
    owners: false,
  };
  const tree = new FixedTree<ByteSource>(
    { ...POSIX_CAPABILITIES, ...lacking },
    (content, into, at) => content.read(into, at),
  );
  for (const { path: given, content, mtimeMs } of files) {
    const path = checkPath(given);
    const node = tree.newNode('file', checkMetadata({ mtimeMs }).mtimeMs ?? Date.now());
    node.content = content;
    node.stat.size = content.size;
    const fault = tree.find(path) ? 'another entry has its name' : tree.add(path, node);
    if (fault !== undefined) throw fileError('EINVAL', 'list', path, fault);
  }
  return new DriverFileSystem(tree);
}
