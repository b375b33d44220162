import type { Steps } from '../base/steps.ts';
import type {
  ByteSource,
  Capabilities,
  DirectoryEntry,
  FileStat,
  Metadata,
  SpecialFile,
} from './file-system.ts';

/** `mode` is always there. Times that are absent mean now. */
export type NewEntry = Metadata & { mode: number } & (
    | { type: 'file'; content: Uint8Array | ByteSource }
    | { type: 'directory' }
    | { type: 'symlink'; target: string }
    | SpecialFile
  );

/**
 * What a format supplies, and `DriverFileSystem` turns into a `FileSystem`. That class checks the
 * arguments, follows symlinks and raises the errors of POSIX. So each path here is `/` or like
 * `/a/b`, and each call but `lookup` is known to suit the entry that it names. Bytes that are passed
 * in are the caller's again after the call, and what is returned is the caller's own.
 */
export interface Driver {
  readonly capabilities: Readonly<Capabilities>;
  /** Absent where the files are read-only. */
  readonly writer?: DriverWriter;
  /** Follows no symlink: a path below anything but a directory finds nothing. */
  lookup(path: string): FileStat | undefined;
  /** In the order of the names' bytes. */
  list(path: string): DirectoryEntry[];
  /** `stat` is what `lookup` has just returned for the path. */
  read(path: string, into: Uint8Array, at: number, stat: FileStat): number;
  readlink(path: string): string;
  /** Where directories can be shared: how many entries a walk of this one meets again. */
  countRepeats?(path: string): number;
}

export interface DriverWriter {
  /** Wraps every change, with the checks before it. It nests, and undoes its part on a throw. */
  transaction<T>(work: () => T): T;
  /** The parent is a directory, and the name is free. */
  create(path: string, entry: NewEntry): void;
  /** Gives a file new content. `metadata` has no mode. */
  replace(path: string, content: Uint8Array | ByteSource, metadata: Metadata): void;
  write(path: string, bytes: Uint8Array, at: number): void;
  truncate(path: string, size: number): void;
  setMetadata(path: string, metadata: Metadata): void;
  /** `existing` is no directory, and `path` is free. */
  link(existing: string, path: string): void;
  /** Removes an entry and all below it. */
  remove(path: string): void;
  /** `to` is free, and not below `from`. */
  rename(from: string, to: string): void;
  /**
   * Takes in large content a piece at a time, outside any transaction and unseen by other calls.
   * Its result is then passed to `create` or `replace`, which know it and have little left to do.
   */
  stage?(content: ByteSource): Steps<ByteSource>;
}
