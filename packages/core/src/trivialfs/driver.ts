import { OffshootError } from '../base/errors.ts';
import { MIB } from '../base/limits.ts';
import { quoted } from '../base/quoted.ts';
import type { Device } from '../device/device.ts';
import { closedError } from '../device/guarded-device.ts';
import { endOf } from '../fs/byte-range.ts';
import { piecesOf } from '../fs/content.ts';
import type { Driver, DriverWriter } from '../fs/driver.ts';
import type { ByteSource, Capabilities, DirectoryEntry, FileStat } from '../fs/file-system.ts';
import { newStat } from '../fs/new-stat.ts';
import { nameOf } from '../fs/path.ts';
import type { Catalogue } from './catalogue.ts';
import { pastTheEnd, type Extent } from './extents.ts';
import type { TreeNode } from './name-tree.ts';

const CAPABILITIES: Readonly<Capabilities> = {
  symlinks: false,
  hardLinks: true,
  emptyDirectories: false,
  specialFiles: false,
  modes: false,
  owners: false,
  times: false,
  byteNames: true,
  resizing: false,
  implicitParents: false,
};

/** Reads and overwrites files where the catalogue says they are. */
export class TrivialFsDriver implements Driver {
  readonly capabilities = CAPABILITIES;
  readonly writer: DriverWriter | undefined;
  readonly #device: Device;
  readonly #catalogue: Catalogue;
  readonly #name: string;
  #depth = 0;
  #unflushed = false;
  #closed = false;

  constructor(device: Device, catalogue: Catalogue, name: string, readOnly: boolean) {
    this.#device = device;
    this.#catalogue = catalogue;
    this.#name = name;
    const fixed = (): never => {
      throw new OffshootError('ENOTSUP', `The names and lengths in ${name} cannot change.`);
    };
    const writer: DriverWriter = {
      transaction: (work) => this.#transaction(work),
      replace: (path, content) => this.#write(path, content, 0),
      write: (path, bytes, at) => this.#write(path, bytes, at),
      // The format keeps none of the fields.
      setMetadata: () => undefined,
      create: fixed,
      truncate: fixed,
      link: fixed,
      remove: fixed,
      rename: fixed,
    };
    this.writer = readOnly ? undefined : writer;
  }

  lookup(path: string): FileStat | undefined {
    this.checkOpen();
    const node = this.#catalogue.tree.get(path);
    return node && this.#statOf(node);
  }

  list(path: string): DirectoryEntry[] {
    const { tree } = this.#catalogue;
    return tree
      .childrenOf(path)
      .map((child) =>
        Object.assign(this.#statOf(tree.get(child) as TreeNode), { name: nameOf(child) }),
      );
  }

  read(path: string, into: Uint8Array, at: number): number {
    const count = this.#device.read(into, this.checkWhole(path).offset + at);
    if (count < into.length) throw this.#damage(path, pastTheEnd(this.#device.size));
    return count;
  }

  readlink(path: string): never {
    throw new OffshootError('EINVAL', `${quoted(path)} is not a symlink.`, { path });
  }

  /** The extent of a file that is known to be there. */
  extentOf(path: string): Extent {
    return this.#catalogue.tree.get(path) as Extent;
  }

  /** The same, but fails if some of its bytes are missing. */
  checkWhole(path: string): Extent {
    const extent = this.extentOf(path);
    if (extent.size === 0 || endOf(extent) <= this.#device.size) return extent;
    throw this.#damage(path, pastTheEnd(this.#device.size));
  }

  checkOpen(): void {
    if (this.#closed) throw closedError(this.#name);
  }

  flush(): void {
    this.checkOpen();
    if (this.#unflushed) this.#device.flush();
    this.#unflushed = false;
  }

  close(): void {
    if (this.#closed) return;
    try {
      this.flush();
    } finally {
      this.#closed = true;
      this.#device.close();
    }
  }

  /** Nothing can be undone. What a failed call has written is flushed by the next, or on closing. */
  #transaction<T>(work: () => T): T {
    this.#depth++;
    try {
      const result = work();
      if (this.#depth === 1) this.flush();
      return result;
    } finally {
      this.#depth--;
    }
  }

  #write(path: string, content: Uint8Array | ByteSource, at: number): void {
    const { offset, hazard } = this.checkWhole(path);
    if (hazard) throw this.#damage(path, `cannot be written, because it ${hazard}`);
    let position = offset + at;
    for (const piece of piecesOf(content, MIB)) {
      this.#unflushed = true;
      this.#device.write(piece, position);
      position += piece.length;
    }
  }

  #damage(path: string, finding: string): OffshootError {
    return new OffshootError('ECORRUPT', `${this.#name}: ${quoted(path)} ${finding}.`, { path });
  }

  #statOf(node: TreeNode): FileStat {
    const time = this.#catalogue.metadata.createdAt ?? 0;
    if ('children' in node) return newStat('directory', node.ino, time);
    return Object.assign(newStat('file', node.ino, time), { size: node.size, nlink: node.nlink });
  }
}
