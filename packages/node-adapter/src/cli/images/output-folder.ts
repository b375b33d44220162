import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { OffshootError } from '@offshoot/core/base/errors.ts';
import { MIB } from '@offshoot/core/base/limits.ts';
import { piecesOf } from '@offshoot/core/fs/content.ts';
import type { ByteSource } from '@offshoot/core/fs/file-system.ts';
import { isPlainPath, joinPath, nameToBytes, parentOf } from '@offshoot/core/fs/path.ts';

/** Separators, drive letters and streams; names that Windows trims; and its device names. */
const SPECIAL_ON_WINDOWS = /[\\:]|[. ](?:\/|$)|\/(?:con|prn|aux|nul|com\d|lpt\d)(?:[./]|$)/i;
/** Without setuid, setgid and sticky, which a stranger's image should not set. */
const PLAIN_MODE_BITS = 0o777;
const OWNER_BITS = 0o700;

/** What is known of an entry, where the image's format keeps it. */
export interface Attributes {
  mode?: number;
  mtimeMs?: number;
}

/**
 * A folder that takes entries from an image, and lets nothing out. Three rules see to that. Every
 * parent is checked to be a real directory. A directory is never removed, so the check stays true.
 * And anything else is replaced and never opened, so no symlink or hard link is written through.
 */
export class OutputFolder {
  readonly #root: string;
  readonly #keep: readonly fs.BigIntStats[];
  readonly #warn: (message: string) => void;
  /** The checked directories, parents first, and whether each is new. */
  readonly #directories = new Map<string, Attributes & { made: boolean }>();
  readonly #zeros = Buffer.alloc(MIB);

  /** `keep` names files that must survive even if they are in the folder: the image itself. */
  constructor(root: string, keep: readonly string[], warn: (message: string) => void) {
    fs.mkdirSync(root, { recursive: true });
    this.#root = fs.realpathSync(root);
    this.#keep = keep.flatMap(
      (path) => fs.statSync(path, { bigint: true, throwIfNoEntry: false }) ?? [],
    );
    this.#warn = warn;
  }

  addDirectory(path: string, attributes: Attributes): void {
    this.#enter(checked(path), attributes);
  }

  /** Yields the length of each piece that it has written. */
  *addFile(path: string, content: ByteSource, attributes: Attributes): Generator<number, void> {
    const { mode = 0o666, mtimeMs } = attributes;
    const { draft, settle } = this.#place(path);
    const descriptor = fs.openSync(draft, 'wx', mode & PLAIN_MODE_BITS);
    let whole = false;
    try {
      let at = 0;
      for (const piece of piecesOf(content, MIB)) {
        // A hole in the image stays a hole.
        if (this.#zeros.equals(piece)) fs.ftruncateSync(descriptor, at + piece.length);
        else writeAll(descriptor, piece, at);
        at += piece.length;
        yield piece.length;
      }
      if (mtimeMs !== undefined) fs.futimesSync(descriptor, new Date(), new Date(mtimeMs));
      whole = true;
    } finally {
      fs.closeSync(descriptor);
      if (whole) settle();
      else fs.unlinkSync(draft);
    }
  }

  /** The target is stored as it is. Nothing here ever follows it. */
  addSymlink(path: string, target: string, { mtimeMs }: Attributes): void {
    const { draft, settle } = this.#place(path);
    fs.symlinkSync(Buffer.from(nameToBytes(target)), draft);
    if (mtimeMs !== undefined) fs.lutimesSync(draft, new Date(), new Date(mtimeMs));
    settle();
  }

  /** Gives an added file another name. Returns false if the disk cannot, so that it is copied. */
  addLink(path: string, existing: string): boolean {
    const source = this.#onDisk(existing);
    const { draft, settle } = this.#place(path);
    try {
      // Where letter case is ignored, a later entry may have taken the file's place.
      if (!fs.lstatSync(source).isFile()) return false;
      fs.linkSync(source, draft);
    } catch {
      return false;
    }
    settle();
    return true;
  }

  /** Sets the new directories' modes and times, which adding to them would have hindered or undone. */
  finish(): void {
    for (const [path, { made, mode, mtimeMs }] of [...this.#directories].reverse()) {
      if (!made) continue;
      const place = this.#onDisk(path);
      if (mtimeMs !== undefined) fs.lutimesSync(place, new Date(), new Date(mtimeMs));
      if (mode === undefined || (mode & OWNER_BITS) === OWNER_BITS) continue;
      fs.chmodSync(place, fs.lstatSync(place).mode & mode & PLAIN_MODE_BITS);
    }
  }

  #enter(path: string, attributes: Attributes = {}): void {
    if (path === '/' || this.#directories.has(path)) return;
    this.#enter(parentOf(path));
    const found = this.#lookAt(path);
    const made = !found?.isDirectory();
    if (found && made) {
      if (!found.isSymbolicLink()) throw inTheWay('a file');
      fs.unlinkSync(this.#onDisk(path));
      this.#warn(`${this.#root}${path} was a symlink, and is a directory now.`);
    }
    const mode = ((attributes.mode ?? PLAIN_MODE_BITS) & PLAIN_MODE_BITS) | OWNER_BITS;
    if (made) fs.mkdirSync(this.#onDisk(path), { mode });
    this.#directories.set(path, { ...attributes, made });
  }

  /** Where to make an entry. What is there already stays until the new one is whole. */
  #place(path: string): { draft: Buffer; settle: () => void } {
    this.#enter(parentOf(checked(path)));
    const found = this.#lookAt(path);
    const place = this.#onDisk(path);
    if (!found) return { draft: place, settle: () => undefined };
    if (found.isDirectory()) throw inTheWay('a directory');
    if (this.#keep.some(({ dev, ino }) => dev === found.dev && ino === found.ino)) {
      throw inTheWay('the image itself');
    }
    const draft = this.#onDisk(joinPath(parentOf(path), `.offshoot-${randomUUID()}`));
    const settle = (): void => {
      try {
        fs.renameSync(draft, place);
      } finally {
        fs.rmSync(draft, { force: true });
      }
    };
    return { draft, settle };
  }

  #lookAt(path: string): fs.BigIntStats | undefined {
    return fs.lstatSync(this.#onDisk(path), { bigint: true, throwIfNoEntry: false });
  }

  #onDisk(path: string): Buffer {
    return Buffer.from(nameToBytes(this.#root + path));
  }
}

function checked(path: string): string {
  const isSpecial = process.platform === 'win32' && SPECIAL_ON_WINDOWS.test(path);
  if (isPlainPath(path) && !isSpecial) return path;
  throw new OffshootError('EINVAL', 'its name could lead out of the folder.');
}

function inTheWay(what: string): OffshootError {
  return new OffshootError('EEXIST', `${what} is in its place.`);
}

function writeAll(descriptor: number, bytes: Uint8Array, at: number): void {
  for (let done = 0; done < bytes.length;) {
    done += fs.writeSync(descriptor, bytes, done, bytes.length - done, at + done);
  }
}
