import { assert } from '../../base/errors.ts';
import { POSIX_CAPABILITIES } from '../../fs/capabilities.ts';
import type { Driver } from '../../fs/driver.ts';
import type { Capabilities, DirectoryEntry, FileStat } from '../../fs/file-system.ts';
import { joinPath } from '../../fs/path.ts';
import { readContent } from '../content/block-tree.ts';
import { repeatsBelow, sortedChildren } from '../tree/directory.ts';
import { statOf } from '../tree/stat.ts';
import type { BranchWriter } from './branch-writer.ts';
import type { TreeView } from './tree-view.ts';

/** A tree names content and not inodes, so two names cannot share their changes. */
const CAPABILITIES: Readonly<Capabilities> = { ...POSIX_CAPABILITIES, hardLinks: false };

export class OrbitalDriver implements Driver {
  readonly capabilities = CAPABILITIES;
  readonly writer: BranchWriter | undefined;
  readonly #view: TreeView;

  constructor(view: TreeView, writer: BranchWriter | undefined) {
    this.#view = view;
    this.writer = writer;
  }

  lookup(path: string): FileStat | undefined {
    const entry = this.#view.find(path);
    return entry && statOf(entry, path);
  }

  list(path: string): DirectoryEntry[] {
    const directory = this.#view.get(path);
    assert(directory.type === 'directory', 'a directory to list');
    return sortedChildren(this.#view.store.state.nodes, directory.children).map(({ name, entry }) =>
      Object.assign(statOf(entry, joinPath(path, name)), { name }),
    );
  }

  countRepeats(path: string): number {
    const entry = this.#view.get(path);
    return entry.type === 'directory'
      ? repeatsBelow(this.#view.store.state.nodes, entry.children)
      : 0;
  }

  read(_path: string, into: Uint8Array, at: number, { hash, size }: FileStat): number {
    assert(hash !== undefined, 'a file to read');
    readContent(this.#view.store.state.content, { address: hash, size }, into, at);
    return into.length;
  }

  readlink(path: string): string {
    const link = this.#view.get(path);
    assert(link.type === 'symlink', 'a symlink to read');
    return link.target;
  }
}
