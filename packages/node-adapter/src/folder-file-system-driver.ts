import * as fs from 'node:fs';
import { MIB } from '@offshoot/core/base/limits.ts';
import { POSIX_CAPABILITIES } from '@offshoot/core/fs/capabilities.ts';
import { piecesOf } from '@offshoot/core/fs/content.ts';
import type { Driver, DriverWriter, NewEntry } from '@offshoot/core/fs/driver.ts';
import { fileError, isFileErrorCode } from '@offshoot/core/fs/file-error.ts';
import type {
  ByteSource,
  Capabilities,
  DirectoryEntry,
  FileStat,
  Metadata,
} from '@offshoot/core/fs/file-system.ts';
import { DEFAULT_DIRECTORY_MODE, DEFAULT_FILE_MODE } from '@offshoot/core/fs/metadata.ts';
import {
  compareNames,
  joinPath,
  nameFromBytes,
  namesOf,
  nameToBytes,
} from '@offshoot/core/fs/path.ts';
import { OffshootError } from '@offshoot/core/base/errors.ts';
import { InodeNumbers, toFileStat } from './folder-file-system-stat.ts';
import { fromSystemError } from './system-error.ts';

const { O_CREAT, O_EXCL, O_NOFOLLOW, O_NONBLOCK, O_RDONLY, O_WRONLY } = fs.constants;
const IS_WINDOWS = process.platform === 'win32';
/** What Windows takes for a separator, a stream or a device, or drops from a name's end. */
const NOT_A_WINDOWS_NAME = /[\\:]|[. ](?:\/|$)|\/(?:con|prn|aux|nul|com\d|lpt\d)(?:[./]|$)/i;

/** Never lets the system follow a symlink: `DriverFileSystem` does that, within the folder. */
export class FolderDriver implements Driver, DriverWriter {
  readonly capabilities: Capabilities;
  readonly writer: DriverWriter | undefined;
  readonly #root: Buffer;
  readonly #inodes: InodeNumbers;

  constructor(root: Buffer, readOnly: boolean) {
    this.capabilities = {
      ...POSIX_CAPABILITIES,
      // Node has no mknod, and only root may give a file away.
      specialFiles: false,
      owners: process.getuid?.() === 0,
      modes: !IS_WINDOWS,
      byteNames: process.platform === 'linux',
    };
    this.writer = readOnly ? undefined : this;
    this.#root = root;
    this.#inodes = new InodeNumbers(fs.statSync(root, { bigint: true }).dev);
  }

  lookup(path: string): FileStat | undefined {
    let parent = '/';
    for (const name of namesOf(path).slice(0, -1)) {
      parent = joinPath(parent, name);
      const stats = this.#on('lstat', parent, (real) =>
        fs.lstatSync(real, { throwIfNoEntry: false }),
      );
      if (!stats?.isDirectory()) return undefined;
    }
    return this.#lstat(path);
  }

  list(path: string): DirectoryEntry[] {
    const names = this.#on('readdir', path, (real) => fs.readdirSync(real, 'buffer'));
    return names
      .map(nameFromBytes)
      .sort(compareNames)
      .flatMap((name) => {
        const stat = this.#lstat(joinPath(path, name));
        return stat ? { name, ...stat } : [];
      });
  }

  read(path: string, into: Uint8Array, at: number): number {
    return this.#opened('read', path, O_RDONLY, (descriptor) => {
      let done = 0;
      for (let count = -1; count !== 0 && done < into.length; done += count) {
        count = fs.readSync(
          descriptor,
          into,
          done,
          Math.min(into.length - done, 64 * MIB),
          at + done,
        );
      }
      return done;
    });
  }

  readlink(path: string): string {
    return nameFromBytes(this.#on('readlink', path, (real) => fs.readlinkSync(real, 'buffer')));
  }

  transaction<T>(work: () => T): T {
    return work();
  }

  create(path: string, entry: NewEntry): void {
    const { mode } = entry;
    if (entry.type === 'directory') this.#on('mkdir', path, (real) => fs.mkdirSync(real, mode));
    else if (entry.type === 'symlink') {
      const target = Buffer.from(nameToBytes(entry.target));
      this.#on('symlink', path, (real) => fs.symlinkSync(target, real));
    }
    let isMade = entry.type !== 'file';
    try {
      if (entry.type === 'file') {
        const fill = (descriptor: number): void => {
          isMade = true;
          writeAll(descriptor, entry.content, 0);
        };
        this.#opened('writeFile', path, O_WRONLY | O_CREAT | O_EXCL, fill, mode);
      }
      // The usual mode is left to the user's umask.
      const isUsual = mode === (entry.type === 'file' ? DEFAULT_FILE_MODE : DEFAULT_DIRECTORY_MODE);
      this.setMetadata(path, { ...entry, mode: isUsual ? undefined : mode });
    } catch (error) {
      if (isMade) this.remove(path);
      throw error;
    }
  }

  replace(path: string, content: Uint8Array | ByteSource, metadata: Metadata): void {
    // Cut afterwards, since the content may come from this very file.
    this.#opened('writeFile', path, O_WRONLY, (descriptor) =>
      fs.ftruncateSync(descriptor, writeAll(descriptor, content, 0)),
    );
    this.setMetadata(path, metadata);
  }

  write(path: string, bytes: Uint8Array, at: number): void {
    this.#opened('write', path, O_WRONLY, (descriptor) => writeAll(descriptor, bytes, at));
  }

  truncate(path: string, size: number): void {
    this.#opened('truncate', path, O_WRONLY, (descriptor) => fs.ftruncateSync(descriptor, size));
  }

  setMetadata(path: string, { mode, uid, gid, atimeMs, mtimeMs }: Metadata): void {
    if ((mode ?? uid ?? gid ?? atimeMs ?? mtimeMs) === undefined) return;
    this.#on('setMetadata', path, (real) => {
      const old = fs.lstatSync(real);
      // The owner first, since changing it clears setuid.
      if (this.capabilities.owners && (uid ?? gid) !== undefined)
        fs.lchownSync(real, uid ?? -1, gid ?? -1);
      if (mode !== undefined && !old.isSymbolicLink()) fs.chmodSync(real, mode);
      if ((atimeMs ?? mtimeMs) === undefined) return;
      fs.lutimesSync(real, secondsOf(atimeMs ?? old.atimeMs), secondsOf(mtimeMs ?? old.mtimeMs));
    });
  }

  link(existing: string, path: string): void {
    // macOS would link what a symlink leads to, which may be outside the folder.
    if (process.platform !== 'linux' && this.#lstat(existing)?.type === 'symlink') {
      throw fileError('ENOTSUP', 'link', path, 'this system cannot hard-link a symlink');
    }
    this.#on('link', path, (real) => fs.linkSync(this.#real(existing), real));
  }

  remove(path: string): void {
    if (this.#lstat(path)?.type !== 'directory') return this.#on('unlink', path, fs.unlinkSync);
    for (const { name } of this.list(path)) this.remove(joinPath(path, name));
    this.#on('rmdir', path, fs.rmdirSync);
  }

  rename(from: string, to: string): void {
    this.#on('rename', from, (real) => fs.renameSync(real, this.#real(to)));
  }

  #lstat(path: string): FileStat | undefined {
    const options = { bigint: true, throwIfNoEntry: false } as const;
    const stats = this.#on('lstat', path, (real) => fs.lstatSync(real, options));
    return stats && toFileStat(stats, this.#inodes.of(stats));
  }

  #real(path: string): Buffer {
    if (IS_WINDOWS && NOT_A_WINDOWS_NAME.test(path)) {
      throw fileError('ENOTSUP', 'lstat', path, 'Windows has no such names');
    }
    return Buffer.concat([this.#root, nameToBytes(path)]);
  }

  #on<T>(call: string, path: string, work: (real: Buffer) => T): T {
    try {
      return work(this.#real(path));
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (!(error instanceof OffshootError) && isFileErrorCode(code))
        throw fileError(code, call, path);
      throw fromSystemError(error, `${call} ${JSON.stringify(path)}`);
    }
  }

  #opened<T>(
    call: string,
    path: string,
    flags: number,
    work: (descriptor: number) => T,
    mode = 0,
  ): T {
    return this.#on(call, path, (real) => {
      const descriptor = fs.openSync(real, flags | O_NOFOLLOW | O_NONBLOCK, mode & 0o777);
      try {
        return work(descriptor);
      } finally {
        fs.closeSync(descriptor);
      }
    });
  }
}

/** Returns where the content ends. */
function writeAll(descriptor: number, content: Uint8Array | ByteSource, start: number): number {
  let at = start;
  for (const piece of piecesOf(content, MIB)) {
    for (let done = 0; done < piece.length;) {
      done += fs.writeSync(descriptor, piece, done, piece.length - done, at + done);
    }
    at += piece.length;
  }
  return at;
}

/** As text, since Node takes a negative number for now. Half a microsecond offsets its rounding down. */
function secondsOf(ms: number): string {
  return String(ms / 1000 + (Number.isInteger(ms / 1000) ? 0 : 5e-7));
}
