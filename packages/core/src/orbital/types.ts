import type { CacheStats } from '../base/lru-cache.ts';
import type { VerifyReport } from '../base/problem.ts';
import type { Steps, TaskOptions } from '../base/steps.ts';
import type { ByteSource, FileChange, FileSystem } from '../fs/file-system.ts';
import type {
  History,
  ImageCompactReport,
  ImageEngine,
  ImageInfo,
  ImageOptions,
} from '../fs/image.ts';

/** Whose permissions apply. As in POSIX, uid 0 may do anything. */
export interface OrbitalUser {
  uid: number;
  gid: number;
  /** Further groups. */
  groups?: readonly number[];
}

/** The options of `openOrbital`. */
export interface OrbitalOptions extends ImageOptions {
  /** With `relaxed`, commits wait for `flush()`, and a crash keeps a prefix of them. */
  durability?: 'strict' | 'relaxed';
  /** The image never grows past this, and a write that needs more fails with `ENOSPC`. */
  maxBytes?: number;
  /** The bound on the three caches together. The default is 32 MiB. */
  cacheBytes?: number;
  /** The default is uid 0 and gid 0. */
  user?: OrbitalUser;
}

/** A tree of files: a sealed root's hash, a branch as it is now, or a snapshot. */
export type TreeRef = string | { branch: string } | { snapshot: number };

/** A fixed state of a branch. The mutable kind of snapshot is a branch. */
export interface Snapshot {
  /** Counts from 1, and is never used again. */
  id: number;
  /** The log entry that made it. */
  sequence: number;
  /** Covers names, content and all metadata. */
  root: string;
  /** Milliseconds since 1970. */
  createdAt: number;
  description: string;
  branch: string;
}

/** What an entry of Orbital's log records. */
export type LogEntryType =
  | 'LogStart'
  | 'FileCreate'
  | 'FileDelete'
  | 'FileUpdate'
  | 'MetadataUpdate'
  | 'DirectoryCreate'
  | 'DirectoryDelete'
  | 'Rename'
  | 'SymlinkCreate'
  | 'DeviceCreate'
  | 'Graft'
  | 'SnapshotCreate'
  | 'SnapshotDelete'
  | 'SnapshotRestore'
  | 'BranchCreate'
  | 'BranchReset'
  | 'BranchDelete'
  | 'Seal'
  | 'SealDrop';

/** One entry of the Axiom, the image's hash-chained log. */
export interface LogEntry {
  sequence: number;
  type: LogEntryType;
  /** Milliseconds since 1970. */
  time: number;
  hash: string;
  previousHash: string;
  payloadHash: string;
  /** The sequence number of the first entry that was committed together with this one. */
  commit: number;
  /** Where the entry is in the image. */
  offset: number;
  size: number;
  branch?: string;
  path?: string;
  /** The whole payload as plain values, with hashes and bytes in hex. */
  payload: Record<string, unknown>;
}

/** What an Orbital image says of itself. */
export interface OrbitalInfo extends ImageInfo {
  format: 'orbital';
  version: number;
  blockBytes: number;
  usedBlocks: number;
  freeBlocks: number;
  /** Stored blocks and tree nodes, with those that the next collection frees. */
  objects: number;
  branches: number;
  seals: number;
  snapshots: number;
  /** The log holds these entries. Collection starts it anew. */
  firstSequence: number;
  lastSequence: number;
  /** Opening replays only the entries after this one. */
  checkpointSequence: number;
  caches: Record<'metadata' | 'paths' | 'blocks', CacheStats>;
}

/** The files of one branch, sealed root or snapshot. Only a branch can be changed. */
export interface OrbitalFiles extends FileSystem {
  /** The custom attributes of an entry, without following a symlink. */
  attributes(path: string): Map<string, Uint8Array>;
  /** Sets one, or removes it if `value` is undefined. An entry's may take 64 KiB together. */
  setAttribute(path: string, name: string, value: Uint8Array | string | undefined): void;
  /** The specified hash: BLAKE3 of a file's content or a symlink's target, or a directory's tree hash. */
  contentHash(path?: string): string;
  /**
   * Makes `path` what `fromPath` is in another tree, with all below it, and copies no content.
   * Whatever is at `path` is replaced, and missing parents are made. Neither end is followed if it
   * is a symlink. `fromPath` defaults to `path`.
   */
  graft(path: string, from: TreeRef, fromPath?: string): void;
  /** The same files, with the permissions of another user. */
  as(user: OrbitalUser): OrbitalFiles;
}

/** The image's bytes as they were at one moment. Close it, since it keeps what is overwritten. */
export interface FrozenImage extends ByteSource {
  close(): void;
}

/**
 * An open Orbital image. Its own files are those of the branch `main`, which is always there.
 * `batch`, here or on any branch, spans all branches, seals and snapshots.
 */
export interface Orbital extends ImageEngine, OrbitalFiles {
  readonly format: 'orbital';
  /** The snapshots, as every format shows its versions. It takes and restores those of `main`. */
  readonly history: History;
  info(): OrbitalInfo;

  /** Starts a branch from a tree, or empty. Fails with `EEXIST` if the name is taken. */
  createBranch(name: string, from?: TreeRef): OrbitalFiles;
  /** Fails with `ENOENT` if there is none, as does every call on the result once it is deleted. */
  branch(name: string): OrbitalFiles;
  hasBranch(name: string): boolean;
  /** The names, in the order of their bytes. */
  branches(): string[];
  /** Makes a branch's files those of a tree, or none. */
  resetBranch(name: string, to?: TreeRef): void;
  deleteBranch(name: string): void;

  /**
   * Keeps a branch's present files, and returns their root: 64 hex digits that cover names, content
   * and metadata. If that root is sealed already, nothing is written.
   */
  seal(branch?: string): string;
  /** Whether a root is sealed. */
  hasRoot(root: string): boolean;
  /** The sealed roots, sorted. */
  roots(): string[];
  /** Drops every seal that `keep` does not name, and returns their number. */
  retainRoots(keep: ReadonlySet<string>): number;
  /** The files of a tree, read-only. Fails with `ENOENT` if there is no such tree. */
  at(tree: TreeRef): OrbitalFiles;
  /** By path, skipping equal subtrees. `undefined` stands for no files at all. */
  diff(from: TreeRef | undefined, to: TreeRef | undefined): FileChange[];

  createSnapshot(description?: string, branch?: string): Snapshot;
  /** Oldest first. */
  snapshots(): Snapshot[];
  getSnapshot(id: number): Snapshot;
  deleteSnapshot(id: number): void;
  /** Makes a branch what a snapshot is: by default, the branch that it was taken of. */
  rollback(id: number, branch?: string): void;

  /** Up to `limit` entries (100), oldest first: from the sequence number `from`, or the last ones. */
  log(options?: { from?: number; limit?: number }): LogEntry[];
  /** Frees and zeroes what no branch, seal or snapshot reaches, and gives the space back. */
  compact(options?: TaskOptions): Promise<ImageCompactReport>;
  /** A consistent copy of the image, to read in pieces while writes go on. */
  freeze(): FrozenImage;

  /** @internal */
  compactInSteps(): Steps<ImageCompactReport>;
  /** @internal */
  verifyInSteps(): Steps<VerifyReport>;
}
