import { toHex, toUtf8 } from '@offshoot/core/base/bytes.ts';
import { OffshootError } from '@offshoot/core/base/errors.ts';
import { ifMissing } from './browser-error.ts';
import { catalogue } from './catalogue.ts';
import { entriesOf, opfsRoot } from './directories.ts';
import { acquireLock, retryWhileBusy, type Release } from './web-lock.ts';

const TOP = 'offshoot';
const WORKSPACES = 'workspaces';
/** An empty file. Creating and removing one are atomic, and removing needs no free space. */
const LIVE = 'live';
/** JSON with the workspace's `name` and `createdAt`. */
export const LABEL = 'label.json';
/** The directory that is the workspace's volume. */
export const STORE = 'store';

export function checkWorkspaceName(name: unknown): void {
  if (typeof name !== 'string') {
    throw new OffshootError('EINVAL', `A workspace's name is a string, not ${typeof name}.`);
  }
}

/**
 * The place of one workspace in OPFS: `offshoot/workspaces/<id>/`. The workspace exists exactly
 * while the folder has its `live` file, which an import makes last and a deletion removes first.
 * Any other content is the leftover of a tab that was killed, and is erased under the lock.
 */
export class WorkspaceFolder {
  /** Also the name of its Web Lock, and its key in the catalogue. */
  readonly path: string;
  readonly #root: FileSystemDirectoryHandle;
  readonly #id: string;

  private constructor(root: FileSystemDirectoryHandle, id: string) {
    this.path = `${TOP}/${WORKSPACES}/${id}`;
    this.#root = root;
    this.#id = id;
  }

  /** The id is a hash, so that no name is too long, or special to a file system. */
  static async named(name: string): Promise<WorkspaceFolder> {
    checkWorkspaceName(name);
    const root = await opfsRoot();
    // JSON keeps lone surrogates apart, which UTF-8 alone would not.
    const text = toUtf8(JSON.stringify(name)) as Uint8Array<ArrayBuffer>;
    const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', text), 0, 16);
    return new WorkspaceFolder(root, toHex(digest));
  }

  /** Leftovers included. */
  static async all(): Promise<WorkspaceFolder[]> {
    const root = await opfsRoot();
    const parent = await parentIn(root, false).catch(ifMissing);
    const entries = parent ? await entriesOf(parent) : [];
    return entries.map(({ name }) => new WorkspaceFolder(root, name));
  }

  /** The directory, if it holds a workspace. */
  async find(): Promise<FileSystemDirectoryHandle | undefined> {
    const finding = async (): Promise<FileSystemDirectoryHandle> => {
      const directory = await (await parentIn(this.#root, false)).getDirectoryHandle(this.#id);
      await directory.getFileHandle(LIVE);
      return directory;
    };
    return finding().catch(ifMissing);
  }

  /** `name` is for the error only. */
  async lock(name: string, timeoutMs?: number): Promise<Release> {
    const release = await acquireLock(this.path, timeoutMs);
    if (release) return release;
    throw new OffshootError(
      'ELOCKED',
      `The workspace ${JSON.stringify(name)} is open in another tab or worker. Close it there first.`,
    );
  }

  /** Makes the directory anew, not yet live. Needs the lock, and no workspace here. */
  async prepare(): Promise<FileSystemDirectoryHandle> {
    await this.#erase();
    return (await parentIn(this.#root, true)).getDirectoryHandle(this.#id, { create: true });
  }

  /** Makes the prepared directory a workspace. */
  async commit(directory: FileSystemDirectoryHandle): Promise<void> {
    await directory.getFileHandle(LIVE, { create: true });
  }

  /** Removes the workspace or leftover. Needs the lock. */
  async delete(): Promise<void> {
    await (await this.find())?.removeEntry(LIVE);
    await Promise.all([this.#erase(), catalogue.delete(this.path)]);
  }

  /** Erases a leftover, unless someone is at work on it. Never fails: a later call tries again. */
  async sweep(): Promise<void> {
    let release: Release | undefined;
    try {
      if (await this.find()) return;
      release = await acquireLock(this.path, 0);
      if (release && !(await this.find())) await this.delete();
    } catch {
      // A leftover is invisible, and costs only space.
    } finally {
      await release?.();
    }
  }

  async #erase(): Promise<void> {
    await retryWhileBusy(async () => {
      await (await parentIn(this.#root, false)).removeEntry(this.#id, { recursive: true });
    }).catch(ifMissing);
  }
}

async function parentIn(
  root: FileSystemDirectoryHandle,
  create: boolean,
): Promise<FileSystemDirectoryHandle> {
  const top = await root.getDirectoryHandle(TOP, { create });
  return top.getDirectoryHandle(WORKSPACES, { create });
}
