import type { DirectoryEntry, FileType } from './file-system.ts';

/** The encodings of Node's `Buffer`. */
export type Encoding =
  | 'utf8'
  | 'utf-8'
  | 'utf16le'
  | 'utf-16le'
  | 'ucs2'
  | 'ucs-2'
  | 'latin1'
  | 'binary'
  | 'ascii'
  | 'base64'
  | 'base64url'
  | 'hex';

/** A file's content: text, any view of bytes, or a source of either in pieces. */
export type FileData =
  | string
  | ArrayBufferView
  | ArrayBuffer
  | Blob
  | ReadableStream<string | Uint8Array>
  | AsyncIterable<string | Uint8Array>
  | Iterable<string | Uint8Array>;

/** The type tests of Node's `Stats` and `Dirent`. */
export interface EntryKind {
  type: FileType;
  isFile(): boolean;
  isDirectory(): boolean;
  isSymbolicLink(): boolean;
  isCharacterDevice(): boolean;
  isBlockDevice(): boolean;
  isFIFO(): boolean;
  isSocket(): boolean;
}

/** As in Node, so `mode` has the type's bits too. */
export interface Stats extends EntryKind {
  dev: number;
  ino: number;
  mode: number;
  nlink: number;
  uid: number;
  gid: number;
  rdev: number;
  size: number;
  blksize: number;
  blocks: number;
  atimeMs: number;
  mtimeMs: number;
  ctimeMs: number;
  birthtimeMs: number;
  atime: Date;
  mtime: Date;
  ctime: Date;
  birthtime: Date;
}

/** As in Node. */
export interface Dirent extends EntryKind {
  name: string;
  parentPath: string;
}

/** What `Files.list` gives: plain data, with the entry's whole path. */
export interface ListedEntry extends DirectoryEntry {
  path: string;
}

/** The options of `readFile`, as in `node:fs`. */
export interface ReadFileOptions {
  flag?: string;
  signal?: AbortSignal;
}

/** The options of the async `writeFile` and `appendFile`. */
export interface WriteFileOptions {
  /** How text becomes bytes. Defaults to UTF-8. */
  encoding?: Encoding | null;
  /** For a new file, less a umask of 022. */
  mode?: number | string;
  /** One of Node's, such as `wx` or `a`. */
  flag?: string;
  /** Makes missing parents. Node has no such option. */
  recursive?: boolean;
  signal?: AbortSignal;
}

/** The options of `cp`, as in `node:fs`. */
export interface CpOptions {
  recursive?: boolean;
  /** Replaces what is there. Defaults to true. */
  force?: boolean;
  /** Without `force`, fails at an entry that is there instead of passing it over. */
  errorOnExist?: boolean;
  /** Copies what symlinks lead to. Otherwise their targets are copied as they are. */
  dereference?: boolean;
  preserveTimestamps?: boolean;
  filter?: (from: string, to: string) => boolean | Promise<boolean>;
}

/** Where in a buffer, and where in the file. Without `position`, the handle's own is used and moved. */
export interface HandleRange {
  offset?: number;
  length?: number;
  position?: number | null;
}

/** An open file. It holds a path and a position, so it does not follow a rename or outlive a removal. */
export interface FileHandle extends AsyncDisposable {
  read<View extends ArrayBufferView>(
    buffer: View,
    offset?: number | HandleRange | null,
    length?: number | null,
    position?: number | null,
  ): Promise<{ bytesRead: number; buffer: View }>;
  read(
    options?: HandleRange & { buffer?: Uint8Array },
  ): Promise<{ bytesRead: number; buffer: Uint8Array }>;
  write<View extends ArrayBufferView>(
    buffer: View,
    offset?: number | HandleRange | null,
    length?: number | null,
    position?: number | null,
  ): Promise<{ bytesWritten: number; buffer: View }>;
  write(
    text: string,
    position?: number | null,
    encoding?: Encoding,
  ): Promise<{ bytesWritten: number; buffer: string }>;
  /** From the handle's position to the end. */
  readFile(options?: { encoding?: null } | null): Promise<Uint8Array>;
  readFile(options: Encoding | { encoding: Encoding }): Promise<string>;
  /** Both write at the handle's position, or at the end if it was opened to append. */
  writeFile(data: FileData, options?: Encoding | { encoding?: Encoding | null }): Promise<void>;
  appendFile(data: FileData, options?: Encoding | { encoding?: Encoding | null }): Promise<void>;
  stat(): Promise<Stats>;
  truncate(size?: number): Promise<void>;
  chmod(mode: number | string): Promise<void>;
  chown(uid: number, gid: number): Promise<void>;
  utimes(atime: Date | number, mtime: Date | number): Promise<void>;
  /** Both wait for earlier calls. A write is as durable as its format makes it once it resolves. */
  sync(): Promise<void>;
  datasync(): Promise<void>;
  close(): Promise<void>;
}

/**
 * Files with the names and shapes of `node:fs/promises`. Paths are strings that count from the
 * root, bytes come as `Uint8Array`, and errors have `code` and `path`. Each call is one commit,
 * except that content which comes in pieces is written a megabyte at a time.
 */
export interface Files {
  readFile(
    path: string,
    options?: (ReadFileOptions & { encoding?: null }) | null,
  ): Promise<Uint8Array>;
  readFile(
    path: string,
    options: Encoding | (ReadFileOptions & { encoding: Encoding }),
  ): Promise<string>;
  writeFile(
    path: string,
    data: FileData,
    options?: Encoding | WriteFileOptions | null,
  ): Promise<void>;
  appendFile(
    path: string,
    data: FileData,
    options?: Encoding | WriteFileOptions | null,
  ): Promise<void>;
  /** `flags` is one of Node's, such as `r+` or `w`. Defaults to `r`. */
  open(path: string, flags?: string, mode?: number | string): Promise<FileHandle>;
  truncate(path: string, size?: number): Promise<void>;

  stat(path: string): Promise<Stats>;
  lstat(path: string): Promise<Stats>;
  /** `mode` adds up 4 to read, 2 to write and 1 to run. The owner's bits decide. */
  access(path: string, mode?: number): Promise<void>;
  readdir(
    path: string,
    options?: 'utf8' | { recursive?: boolean; withFileTypes?: false } | null,
  ): Promise<string[]>;
  readdir(path: string, options: { recursive?: boolean; withFileTypes: true }): Promise<Dirent[]>;
  readlink(path: string, options?: 'utf8' | { encoding?: 'utf8' }): Promise<string>;
  readlink(path: string, options: 'buffer' | { encoding: 'buffer' }): Promise<Uint8Array>;
  realpath(path: string): Promise<string>;

  /** With `recursive`, returns the first directory that it made. */
  mkdir(
    path: string,
    options?: number | { recursive?: boolean; mode?: number | string } | null,
  ): Promise<string | undefined>;
  mkdtemp(prefix: string): Promise<string>;
  rmdir(path: string, options?: { recursive?: boolean }): Promise<void>;
  unlink(path: string): Promise<void>;
  rm(path: string, options?: { recursive?: boolean; force?: boolean }): Promise<void>;
  rename(from: string, to: string): Promise<void>;
  /** With bit 1 of `mode` (`COPYFILE_EXCL`), fails if `to` is there. */
  copyFile(from: string, to: string, mode?: number): Promise<void>;
  cp(from: string, to: string, options?: CpOptions): Promise<void>;
  symlink(target: string, path: string): Promise<void>;
  link(existing: string, path: string): Promise<void>;
  chmod(path: string, mode: number | string): Promise<void>;
  chown(path: string, uid: number, gid: number): Promise<void>;
  lchown(path: string, uid: number, gid: number): Promise<void>;
  /** A number is in seconds. */
  utimes(path: string, atime: Date | number, mtime: Date | number): Promise<void>;
  lutimes(path: string, atime: Date | number, mtime: Date | number): Promise<void>;

  // Node has none of the rest.

  /** Whether `lstat` would find anything. */
  exists(path: string): Promise<boolean>;
  /** A directory's entries with what `lstat` says of each, in one call. */
  list(path: string, options?: { recursive?: boolean }): Promise<ListedEntry[]>;
  /** Up to `length` bytes from `at` on. Fewer come only at the end of the file. */
  readRange(path: string, at: number, length: number): Promise<Uint8Array>;
  /** A file, or the bytes from `start` to `end` inclusive, read as the stream is. */
  readStream(path: string, options?: { start?: number; end?: number }): ReadableStream<Uint8Array>;
  /** `writeFile` as a stream. The last bytes are written when it closes. */
  writeStream(
    path: string,
    options?: Encoding | WriteFileOptions,
  ): WritableStream<string | Uint8Array>;
}
