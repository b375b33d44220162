import { checkBytes } from '../../fs/content.ts';
import { DriverFileSystem } from '../../fs/driver-file-system.ts';
import type { Found } from '../../fs/driver-reader.ts';
import { fileError } from '../../fs/file-error.ts';
import type { DirectoryEntry } from '../../fs/file-system.ts';
import { DEFAULT_DIRECTORY_MODE } from '../../fs/metadata.ts';
import { resolve } from '../../fs/resolve.ts';
import { checkUser } from '../store/open-store.ts';
import type { Entry } from '../tree/entry.ts';
import { specifiedHash } from '../tree/tree-hash.ts';
import type { OrbitalFiles, OrbitalUser, TreeRef } from '../types.ts';
import { attributesOf, checkAttributeName } from './attributes.ts';
import { BranchWriter } from './branch-writer.ts';
import { OrbitalDriver } from './driver.ts';
import { Permissions, READ } from './permissions.ts';
import { checkTreeRef, type TreeView } from './tree-view.ts';

/** The calls that only read a file's content. */
const READING_CALLS = ['read', 'readFile'];

/** The files of one tree. They can be changed if the tree is a branch and `isWritable`. */
export class TreeFiles extends DriverFileSystem implements OrbitalFiles {
  /** @internal */
  protected readonly view: TreeView;
  readonly #writer: BranchWriter | undefined;

  constructor(view: TreeView, isWritable: boolean) {
    const { ref, store } = view;
    const isBranch = typeof ref !== 'string' && 'branch' in ref;
    const writer =
      isBranch && isWritable && !store.options.readOnly
        ? new BranchWriter(view, ref.branch)
        : undefined;
    super(new OrbitalDriver(view, writer));
    this.view = view;
    this.#writer = writer;
  }

  // Checked here, since removing a directory lists it without needing leave to.
  override list(path: string): DirectoryEntry[] {
    if (!this.view.permissions.isRoot) {
      const found = this.find('readdir', path, true);
      if (found.stat.type === 'directory') this.#readable('readdir', found);
    }
    return super.list(path);
  }

  attributes(path: string): Map<string, Uint8Array> {
    const entry = this.#readable('attributes', this.find('attributes', path, false));
    return attributesOf(this.view.store.state.content, entry);
  }

  setAttribute(path: string, name: string, value: Uint8Array | string | undefined): void {
    checkAttributeName(name);
    const bytes = value === undefined ? undefined : checkBytes(value);
    this.#change('setAttribute', path, (writer) =>
      writer.setAttribute(this.find('setAttribute', path, false).path, name, bytes),
    );
  }

  contentHash(path = '/'): string {
    const entry = this.#readable('contentHash', this.find('contentHash', path, false));
    return specifiedHash(this.view.store.state.nodes, entry);
  }

  graft(path: string, from: TreeRef, fromPath = path): void {
    const source = new TreeFiles(this.view.with(checkTreeRef(from)), false);
    this.#change('graft', path, (writer) => {
      const entry = source.view.get(source.find('graft', fromPath, false).path);
      const place = resolve(this.driver, 'graft', path, false);
      if (place.path === '/' && entry.type !== 'directory') throw fileError('EBUSY', 'graft', path);
      for (const parent of place.missingParents) {
        writer.create(parent, { type: 'directory', mode: DEFAULT_DIRECTORY_MODE });
      }
      writer.graft(place.path, entry);
    });
  }

  as(user: OrbitalUser): OrbitalFiles {
    const view = this.view.with(this.view.ref, new Permissions(checkUser(user)));
    return new TreeFiles(view, !this.readOnly);
  }

  /** @internal */
  protected override findFile(call: string, given: string): Found {
    const found = super.findFile(call, given);
    if (!this.view.permissions.isRoot && READING_CALLS.includes(call)) this.#readable(call, found);
    return found;
  }

  #readable(call: string, { path }: Found): Entry {
    const entry = this.view.get(path);
    this.view.permissions.need(READ, entry, call, path);
    return entry;
  }

  #change(call: string, path: string, work: (writer: BranchWriter) => void): void {
    const writer = this.#writer;
    if (!writer) throw fileError('EROFS', call, path);
    writer.transaction(() => work(writer));
  }
}
