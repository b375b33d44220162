import { toHex, toUtf8 } from '@offshoot/core/base/bytes.ts';
import { ifMissing } from './browser-error.ts';
import { catalogue } from './catalogue.ts';
import { entriesOf, opfsRoot, TOP } from './directories.ts';
import { lockedError, type Kind, type Place } from './place.ts';
import { acquireLock, retryWhileBusy, type Release } from './web-lock.ts';

/** An empty file. Creating and removing one are atomic, and removing needs no free space. */
const LIVE = 'live';
/** JSON with the `name` and `createdAt`. */
export const LABEL = 'label.json';
/** The directory that is the volume. */
export const STORE = 'store';

/**
 * One workspace or image in OPFS: `offshoot/workspaces/<id>/` or `images/<id>/`. It exists exactly
 * while the folder has its `live` file, which an import makes last and a deletion removes first.
 * Any other content is the leftover of a tab that was killed, and is erased under the lock.
 */
export class StoredFolder {
  /** Also the name of its Web Lock, and its key in the catalogue. */
  readonly path: string;
  readonly #root: FileSystemDirectoryHandle;
  readonly #kind: Kind;
  readonly #id: string;

  private constructor(root: FileSystemDirectoryHandle, kind: Kind, id: string) {
    this.path = `${TOP}/${kind}s/${id}`;
    this.#root = root;
    this.#kind = kind;
    this.#id = id;
  }

  /** The id is a hash, so that no name is too long, or special to a file system. */
  static async named({ kind, name }: Place): Promise<StoredFolder> {
    const root = await opfsRoot();
    // JSON keeps lone surrogates apart, which UTF-8 alone would not.
    const text = toUtf8(JSON.stringify(name)) as Uint8Array<ArrayBuffer>;
    const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', text), 0, 16);
    return new StoredFolder(root, kind, toHex(digest));
  }

  /** Leftovers included. */
  static async all(kind: Kind): Promise<StoredFolder[]> {
    const root = await opfsRoot();
    const parent = await parentIn(root, kind, false).catch(ifMissing);
    const entries = parent ? await entriesOf(parent) : [];
    return entries.map(({ name }) => new StoredFolder(root, kind, name));
  }

  /** The directory, if it is live. */
  async find(): Promise<FileSystemDirectoryHandle | undefined> {
    const finding = async (): Promise<FileSystemDirectoryHandle> => {
      const directory = await (
        await parentIn(this.#root, this.#kind, false)
      ).getDirectoryHandle(this.#id);
      await directory.getFileHandle(LIVE);
      return directory;
    };
    return finding().catch(ifMissing);
  }

  /** `place` is for the error only. */
  async lock(place: Place, timeoutMs?: number): Promise<Release> {
    const release = await acquireLock(this.path, timeoutMs);
    if (release) return release;
    throw lockedError(place);
  }

  /** Makes the directory anew, not yet live. Needs the lock, and nothing live here. */
  async prepare(): Promise<FileSystemDirectoryHandle> {
    await this.#erase();
    return (await parentIn(this.#root, this.#kind, true)).getDirectoryHandle(this.#id, {
      create: true,
    });
  }

  /** Makes the prepared directory live. */
  async commit(directory: FileSystemDirectoryHandle): Promise<void> {
    await directory.getFileHandle(LIVE, { create: true });
  }

  /** Removes what is here, live or left over. Needs the lock. */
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
      await (
        await parentIn(this.#root, this.#kind, false)
      ).removeEntry(this.#id, { recursive: true });
    }).catch(ifMissing);
  }
}

async function parentIn(
  root: FileSystemDirectoryHandle,
  kind: Kind,
  create: boolean,
): Promise<FileSystemDirectoryHandle> {
  const top = await root.getDirectoryHandle(TOP, { create });
  return top.getDirectoryHandle(`${kind}s`, { create });
}
