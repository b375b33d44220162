import type { KeyValueApi, ToolsApi } from '../agentfs/async-api.ts';
import type { OverlayChange, QueryOptions, QueryResult } from '../agentfs/types.ts';
import type { VerifyReport } from '../base/problem.ts';
import type { TaskOptions } from '../base/steps.ts';
import type { Capabilities, CopyReport, FileChange, Loss } from '../fs/file-system.ts';
import type { Files } from '../fs/files.ts';
import type {
  ByteRange,
  FileRevision,
  ImageCompactReport,
  ImageFormat,
  Region,
  Version,
} from '../fs/image.ts';
import type { LogEntry } from '../orbital/types.ts';
import type { AnyImageInfo } from './formats.ts';

/** One file of a picked or dropped folder. */
export interface FolderFile {
  path: string;
  file: Blob;
}

/**
 * Files to copy: an image or a tar of any format, gzipped or not; or the files of a folder. With
 * `offshoot/node` it may also be the path of an image or a folder.
 */
export type FilesSource = Blob | Uint8Array | readonly FolderFile[] | string;

/** The options of a call that reads a `FilesSource`. */
export interface SourceOptions extends TaskOptions {
  /** The `-wal` file that came with an AgentFS database. */
  wal?: Blob | Uint8Array;
}

/** The options of `importFiles`. */
export interface ImportFilesOptions extends SourceOptions {
  /** The directory to copy into. Defaults to the root. */
  path?: string;
}

/** The options of a call that makes an image or a tar of some files. */
export interface ExportFilesOptions extends TaskOptions {
  /** Defaults to an image's own format, and to `tar` for a turn's files. */
  format?: ImageFormat;
  /** The directory to export. Defaults to the root. */
  path?: string;
  /** A TrivialFS volume's label, or that of the first layer or snapshot. */
  label?: string;
  /** Called for each entry that the format cannot hold as it is. */
  onLoss?: (loss: Loss) => void;
}

/** The options of `createImage`. */
export interface CreateImageOptions extends SourceOptions {
  format: Exclude<ImageFormat, 'tar'>;
  /** The first files. Defaults to none. */
  from?: FilesSource;
  /** A TrivialFS volume's label, or that of the first layer or snapshot. */
  label?: string;
  /** Called for each entry that the format cannot hold as it is. */
  onLoss?: (loss: Loss) => void;
}

/** What has been changed in an image. */
export interface ImageChange {
  /** After `reconnect`, another tab holds the image, and changes may have been missed. */
  kind: 'files' | 'versions' | 'kv' | 'tools' | 'compact' | 'reconnect';
}

/**
 * An open image of any format. Calls take effect in the order they are made. A write is durable
 * once it resolves, except in TCOW, where it waits in memory until `flush`, `snapshot` or `close`.
 * A call that the format does not have fails with `ENOTSUP`.
 */
export interface Image extends AsyncDisposable {
  readonly format: ImageFormat;
  readonly capabilities: Readonly<Capabilities>;
  readonly readOnly: boolean;
  /** The present files. */
  readonly files: Files;

  /** Counts, sizes and the format's own facts. */
  info(): Promise<AnyImageInfo>;
  /** A map of the image, by offset, with no gap and no overlap. */
  regions(): Promise<Region[]>;
  /** Where an entry's content is in the image. */
  locate(path: string, versionId?: number): Promise<ByteRange[]>;
  /** A range of the image's own bytes, which is shorter at the end. */
  readBytes(offset: number, size: number): Promise<Uint8Array>;
  /** Checks everything. Changes nothing. */
  verify(options?: TaskOptions): Promise<VerifyReport>;

  /** A TCOW's layers or an Orbital's snapshots, oldest first. Other formats have none. */
  versions(): Promise<Version[]>;
  /** The files as of a version, read-only. */
  filesAt(versionId: number): Files;
  /** Makes the present files a version, durably. */
  snapshot(label?: string): Promise<Version>;
  /** Makes the files what they were in a version. No version is lost. */
  rollback(versionId: number): Promise<void>;
  /** What differs, by path. `from` defaults to no files at all, and `to` to the present ones. */
  diff(fromVersionId?: number, toVersionId?: number): Promise<FileChange[]>;
  /** The versions that added, changed or deleted a path, oldest first. */
  revisions(path: string): Promise<FileRevision[]>;

  /** Copies files in, over those of the same names. If it fails or is cancelled, some may be there. */
  importFiles(source: FilesSource, options?: ImportFilesOptions): Promise<CopyReport>;
  /**
   * With no options, the image itself as one file. Otherwise a new image of its files. A write
   * meanwhile never shows in it, and may make it fail with `ECONFLICT`.
   */
  export(options?: ExportFilesOptions & { versionId?: number }): ReadableStream<Uint8Array>;
  /** Frees what is no longer used. In TCOW this merges the layers into one. */
  compact(options?: TaskOptions): Promise<ImageCompactReport>;
  /** Makes every write so far durable. */
  flush(): Promise<void>;

  /** AgentFS: the key-value store. */
  readonly kv: KeyValueApi;
  /** AgentFS: the log of tool calls. */
  readonly tools: ToolsApi;
  /** AgentFS: brings an older schema to 0.4, so that its files can change. Returns whether it did. */
  upgrade(): Promise<boolean>;
  /** AgentFS: what an overlay's delta does to its base. Empty for other databases. */
  overlayChanges(): Promise<OverlayChange[]>;
  /** AgentFS: runs one statement that only reads. */
  query(sql: string, options?: QueryOptions): Promise<QueryResult>;
  /** Orbital: entries of the log, as `Orbital.log` gives them. */
  log(options?: { from?: number; limit?: number }): Promise<LogEntry[]>;

  /** Calls `listener` after each change. Returns the function that stops this. */
  subscribe(listener: (changes: readonly ImageChange[]) => void): () => void;
  /** Flushes, cancels long calls, and lets the next writer in. */
  close(): Promise<void>;
}
