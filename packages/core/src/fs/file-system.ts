import type { Steps } from '../base/steps.ts';
import type { Device } from '../device/device.ts';

/** The kinds of entry that a filesystem may hold. */
export type FileType =
  'file' | 'directory' | 'symlink' | 'character-device' | 'block-device' | 'fifo' | 'socket';

/** What is known of an entry. A format that does not keep a field gives its usual value. */
export interface FileStat {
  type: FileType;
  /** A file's length, or that of a symlink's target; otherwise 0. */
  size: number;
  /** The permission bits, with setuid, setgid and sticky, and without the type. */
  mode: number;
  uid: number;
  gid: number;
  /** Equal for the names of one hard-linked file, and different for different files. */
  ino: number;
  nlink: number;
  /** A device's number; otherwise 0. */
  rdev: number;
  /** Milliseconds since 1970, with a fraction where the format keeps one. */
  atimeMs: number;
  mtimeMs: number;
  ctimeMs: number;
  birthtimeMs: number;
  /** The same times in nanoseconds, where the format keeps them. */
  atimeNs?: bigint;
  mtimeNs?: bigint;
  ctimeNs?: bigint;
  /** Where content is stored by its hash: entries of one format with equal hashes have equal content. */
  hash?: string;
}

/** A directory's child, described without following it. */
export interface DirectoryEntry extends FileStat {
  name: string;
}

/** The fields of an entry that can be set. A time in nanoseconds wins over one in milliseconds. */
export type Metadata = Partial<
  Pick<FileStat, 'mode' | 'uid' | 'gid' | 'atimeMs' | 'mtimeMs' | 'atimeNs' | 'mtimeNs'>
>;

/** What a format can hold and do. A call that needs what is false here fails with `ENOTSUP`. */
export interface Capabilities {
  symlinks: boolean;
  hardLinks: boolean;
  emptyDirectories: boolean;
  /** Devices and FIFOs. */
  specialFiles: boolean;
  modes: boolean;
  owners: boolean;
  times: boolean;
  /** Names that are not UTF-8. */
  byteNames: boolean;
  /** Files can change their length, and entries can be added, renamed and removed. */
  resizing: boolean;
  /** `writeFile` and `appendFile` make missing parents without being asked. */
  implicitParents: boolean;
}

/** Content that is read by range, so that it need not fit in memory. */
export type ByteSource = Pick<Device, 'size' | 'read'>;

/** How a `FileSystem` creates a file. */
export interface WriteOptions extends Metadata {
  /** Fails with `EEXIST` if the path is taken. */
  exclusive?: boolean;
  /** Makes missing parents. */
  recursive?: boolean;
}

/** A device, a pipe or a socket, for `mknod`. */
export interface SpecialFile extends Metadata {
  type: Exclude<FileType, 'file' | 'directory' | 'symlink'>;
  rdev?: number;
}

/**
 * The synchronous contract of every format, with the names and error codes of `node:fs`.
 *
 * Paths count from the root, with or without a leading `/`, and nothing leads above the root. In a
 * name, U+DC80 to U+DCFF stand for the bytes 0x80 to 0xFF where these are not UTF-8. A call that
 * fails changes nothing.
 */
export interface FileSystem {
  readonly capabilities: Readonly<Capabilities>;
  /** If true, every change fails with `EROFS`. */
  readonly readOnly: boolean;

  /** Describes what a path leads to. */
  stat(path: string): FileStat;
  /** The same, but describes a symlink itself. */
  lstat(path: string): FileStat;
  /** Whether `lstat` finds anything. */
  exists(path: string): boolean;
  /** A directory's names, in the order of their bytes. */
  readdir(path: string): string[];
  /** The same, with what `lstat` says of each. */
  list(path: string): DirectoryEntry[];
  /** A symlink's target, as it is stored. */
  readlink(path: string): string;
  /** The path with no symlink, `.` or `..` left in it. */
  realpath(path: string): string;
  /** A whole file. The bytes are the caller's own. */
  readFile(path: string): Uint8Array;
  readFile(path: string, encoding: 'utf8'): string;
  /** Part of a file. Returns the number of bytes read, which is short only at the end. */
  read(path: string, into: Uint8Array, at: number): number;

  /** Creates a file or replaces its content. `mode` applies to a new file only. */
  writeFile(path: string, content: string | Uint8Array | ByteSource, options?: WriteOptions): void;
  /** Adds to a file's end, and creates a missing file. */
  appendFile(path: string, content: string | Uint8Array, options?: WriteOptions): void;
  /** Overwrites part of an existing file. A gap before `at` reads as zeros. */
  write(path: string, bytes: Uint8Array, at: number): void;
  /** Shrinks a file, or grows it with zeros. */
  truncate(path: string, size?: number): void;
  /** Returns the first directory that it made, if any. */
  mkdir(path: string, options?: Metadata & { recursive?: boolean }): string | undefined;
  /** Removes an empty directory. */
  rmdir(path: string): void;
  /** Removes anything but a directory. */
  unlink(path: string): void;
  /** Removes an entry; a directory only if `recursive`. With `force`, a missing one is no error. */
  rm(path: string, options?: { recursive?: boolean; force?: boolean }): void;
  /** Moves an entry, and replaces a file or an empty directory at `to`. */
  rename(from: string, to: string): void;
  /** Makes `path` a symlink to `target`, which need not exist. */
  symlink(target: string, path: string, metadata?: Metadata): void;
  /** Makes `path` another name of the file at `existing`. */
  link(existing: string, path: string): void;
  /** Makes a device, a FIFO or a socket. */
  mknod(path: string, file: SpecialFile): void;
  /** Sets the permission bits of what a path leads to. */
  chmod(path: string, mode: number): void;
  /** Sets its owner. */
  chown(path: string, uid: number, gid: number): void;
  /** Sets its times. A number is in seconds, as in `node:fs`. */
  utimes(path: string, atime: Date | number, mtime: Date | number): void;
  /** Sets several fields of an entry, without following a symlink. Those not kept are ignored. */
  setMetadata(path: string, metadata: Metadata): void;

  /**
   * Runs synchronous `work` as one commit with one flush. Batches nest. If it throws, its changes
   * are undone, except where writes are in place: in TrivialFS and in a folder on disk.
   */
  batch<T>(work: () => T): T;

  /**
   * `writeFile` for large content, between whose steps other calls may run.
   * @internal
   */
  writeInSteps?(path: string, content: ByteSource, options?: WriteOptions): Steps<void>;
  /**
   * How many entries a walk of this directory meets again, because directories are shared.
   * @internal
   */
  countRepeats?(path: string): number;
}

/** How one path differs between two trees. A directory is listed only if it comes or goes. */
export interface FileChange {
  path: string;
  kind: 'added' | 'changed' | 'deleted';
  before?: FileStat;
  after?: FileStat;
}

/** Something that the target of a copy cannot hold. */
export interface Loss {
  path: string;
  /** `skipped`: the entry is not there. `altered`: it is there in another form. */
  kind: 'skipped' | 'altered';
  /** A whole sentence, which names the path too. */
  message: string;
}

/** How much was copied, and what the target could not hold. */
export interface CopyReport {
  /** The entries that were made, of every type. */
  entries: number;
  bytes: number;
  losses: Loss[];
}
