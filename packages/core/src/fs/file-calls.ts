import { anyText, wholeNumber } from '../base/arguments.ts';
import { toHex } from '../base/bytes.ts';
import { contentOf } from './content.ts';
import { copyFile, cp, type CpChoices } from './cp.ts';
import { readRange } from '../device/device.ts';
import { checkIsFile, checkWholeSize } from './driver-reader.ts';
import { textCodec } from './encodings.ts';
import { fileError } from './file-error.ts';
import type { FileStat, FileSystem } from './file-system.ts';
import type { ListedEntry } from './files.ts';
import {
  checkAccess,
  checkMode,
  creationMode,
  writeOpenFile,
  writeWithFlag,
  type Maybe,
  type OpenFile,
  type OpenOptions,
  type Pieces,
} from './open-file.ts';
import { isBytes } from '../base/plain-value.ts';
import { nameFromBytes, nameOf, nameToBytes, normalizePath } from './path.ts';
import { walk } from './walk.ts';

// What `Files` asks of a `FileSystem`. Arguments and results are plain data, so any transport
// carries them, and the work is done on this side to keep the page's code small.

const [MAY_RUN, MAY_WRITE, MAY_READ] = [1, 2, 4];

/** Without the nanoseconds, which JSON cannot hold. */
function plain({ atimeNs, mtimeNs, ctimeNs, ...stat }: FileStat): FileStat {
  return stat;
}

function list(files: FileSystem, path: string, recursive: boolean): ListedEntry[] {
  // Only then does the text of the path say where it leads.
  const directory =
    anyText('A path', path).includes('..') || path === '' ? files.realpath(path) : path;
  return Array.from(
    walk(files, directory, () => recursive),
    (entry) => ({
      ...plain(entry.stat),
      name: nameOf(entry.path),
      path: entry.path,
    }),
  );
}

function range(files: FileSystem, path: string, at: number, length: number): Uint8Array {
  const stat = files.stat(path);
  checkIsFile('read', path, stat);
  const size = Math.min(wholeNumber('`length`', length), stat.size - wholeNumber('A position', at));
  checkWholeSize('read', path, size, false);
  return readRange(contentOf(files, path, stat.size), at, size);
}

function decoded(bytes: Uint8Array, path: string, encoding: Maybe<string>): Uint8Array | string {
  if (!encoding) return bytes;
  checkWholeSize('readFile', path, bytes.length * (/hex|64/i.test(encoding) ? 2 : 1), true);
  return textCodec(encoding).decode(bytes);
}

export const FILE_READS = {
  stat: (files: FileSystem, path: string) => plain(files.stat(path)),
  lstat: (files: FileSystem, path: string) => plain(files.lstat(path)),
  exists: (files: FileSystem, path: string) => files.exists(path),
  realpath: (files: FileSystem, path: string) => files.realpath(path),
  readlink: (files: FileSystem, path: string, encoding: Maybe<string>) =>
    encoding === 'buffer' ? nameToBytes(files.readlink(path)) : files.readlink(path),
  list,
  readdir(files: FileSystem, path: string, recursive: boolean): string[] {
    if (!recursive) return files.readdir(path);
    const real = files.realpath(path);
    return Array.from(walk(files, real), (entry) =>
      normalizePath(entry.path.slice(real.length)).slice(1),
    );
  },
  access(files: FileSystem, path: string, mode: number): void {
    const wanted = wholeNumber('`mode`', mode, MAY_RUN | MAY_WRITE | MAY_READ);
    const stat = files.stat(path);
    if (wanted & MAY_WRITE && files.readOnly) throw fileError('EROFS', 'access', path);
    if (wanted & ~(stat.mode >> 6)) throw fileError('EACCES', 'access', path);
  },
  readFile: (files: FileSystem, path: string, encoding: Maybe<string>) =>
    decoded(files.readFile(path), path, encoding),
  readRange: (files: FileSystem, path: string, at: number, length: number) =>
    range(files, path, at, length),
  /** Without `length`, reads to the end. */
  readOpen(
    files: FileSystem,
    file: OpenFile,
    at: number,
    length: Maybe<number>,
    encoding?: Maybe<string>,
  ) {
    checkAccess(file, 'read');
    const bytes = range(files, file.path, at, length ?? Number.MAX_SAFE_INTEGER);
    return { data: decoded(bytes, file.path, encoding), end: at + bytes.length };
  },
};

export const FILE_WRITES = {
  writeFile(files: FileSystem, path: string, pieces: Pieces, options: OpenOptions): number {
    return writeWithFlag(files, path, pieces, options);
  },
  /** Returns the real path. */
  open(files: FileSystem, path: string, options: OpenOptions): string {
    writeWithFlag(files, path, [], options);
    return files.realpath(path);
  },
  writeOpen: writeOpenFile,
  truncateOpen(files: FileSystem, file: OpenFile, size: number): void {
    checkAccess(file, 'write');
    files.truncate(file.path, size);
  },
  truncate: (files: FileSystem, path: string, size: number) => files.truncate(path, size),
  mkdir(files: FileSystem, path: string, recursive: boolean, mode: Maybe<number | string>) {
    const first = files.mkdir(path, { recursive, mode: creationMode(mode) });
    return recursive ? first : undefined;
  },
  mkdtemp(files: FileSystem, prefix: string): string {
    for (;;) {
      const path = anyText('A prefix', prefix) + toHex(crypto.getRandomValues(new Uint8Array(3)));
      if (files.exists(path)) continue;
      files.mkdir(path, { mode: 0o700 });
      return path;
    }
  },
  rmdir(files: FileSystem, path: string, recursive: boolean): void {
    if (recursive && files.lstat(path).type === 'directory') files.rm(path, { recursive });
    else files.rmdir(path);
  },
  unlink: (files: FileSystem, path: string) => files.unlink(path),
  rm: (files: FileSystem, path: string, recursive: boolean, force: boolean) =>
    files.rm(path, { recursive, force }),
  rename: (files: FileSystem, from: string, to: string) => files.rename(from, to),
  copyFile,
  cp: (files: FileSystem, from: string, to: string, choices: CpChoices) =>
    cp(files, from, anyText('A path', to), choices),
  symlink: (files: FileSystem, target: string | Uint8Array, path: string) =>
    files.symlink(isBytes(target) ? nameFromBytes(target) : target, path),
  link: (files: FileSystem, existing: string, path: string) => files.link(existing, path),
  chmod: (files: FileSystem, path: string, mode: number | string) =>
    files.chmod(path, checkMode(mode)),
  chown(files: FileSystem, path: string, uid: number, gid: number, follow: boolean): void {
    if (follow || files.lstat(path).type !== 'symlink') return files.chown(path, uid, gid);
    files.setMetadata(path, {
      uid: uid === -1 ? undefined : uid,
      gid: gid === -1 ? undefined : gid,
    });
  },
  utimes(files: FileSystem, path: string, atimeMs: number, mtimeMs: number, follow: boolean): void {
    // `utimes` gives the refusal, and would round the times by way of seconds.
    if (!files.capabilities.times) files.utimes(path, 0, 0);
    files.setMetadata(follow ? files.realpath(path) : path, { atimeMs, mtimeMs });
  },
};
