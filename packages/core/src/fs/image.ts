import type { Problem, VerifyReport } from '../base/problem.ts';
import type { TaskOptions } from '../base/steps.ts';
import type { Device } from '../device/device.ts';
import type { CopyReport, FileChange, FileSystem } from './file-system.ts';

/** A tar is read-only. */
export type ImageFormat = 'tcow' | 'trivialfs' | 'agentfs' | 'orbital' | 'tar';

/** What every image says of itself. Each format adds plain fields of its own. */
export interface ImageInfo {
  format: ImageFormat;
  /** The image's own length. */
  sizeBytes: number;
  /** The entries that are no directories, those that are, and the files' lengths added up. */
  files: number;
  directories: number;
  contentBytes: number;
  readOnly: boolean;
  /** What opening had to pass over, such as a bad entry or a torn tail. */
  problems: Problem[];
}

/** A stretch of an image's bytes. */
export interface ByteRange {
  offset: number;
  size: number;
}

/** One part of an image's bytes. */
export interface Region extends ByteRange {
  kind: 'header' | 'layer' | 'index' | 'log' | 'content' | 'free';
  /** The format's own word for it, such as `trailer` or `layer 3`. */
  label: string;
  /** The file or the version that it holds, if just one. */
  path?: string;
  versionId?: number;
}

/** A fixed state of an image's files: a TCOW layer, or an Orbital snapshot. */
export interface Version {
  id: number;
  label: string;
  /** Milliseconds since 1970. */
  createdAt: number;
}

/** What one version did to a file. */
export interface FileRevision extends FileChange {
  versionId: number;
}

/** The earlier states of an image. */
export interface History {
  /** Oldest first. */
  versions(): Version[];
  /** The files as of a version, read-only. */
  at(versionId: number): FileSystem;
  /** Makes the present files a version, durably. */
  snapshot(label?: string): Version;
  /** Makes the files what they were in a version, durably. No version is lost. */
  rollback(versionId: number): void;
  /** By path. `from` defaults to no files at all, and `to` to the present ones. */
  diff(from?: number, to?: number): FileChange[];
  /** The versions that added, changed or deleted a path, oldest first. */
  revisions(path: string): FileRevision[];
}

/** @internal The calls that may write a large layer, in a form that lets reads go on. */
export interface LayerWriter {
  flush(task: TaskOptions): Promise<void>;
  snapshot(label: string | undefined, task: TaskOptions): Promise<Version>;
  rollback(versionId: number, task: TaskOptions): Promise<void>;
}

/** An image's size before and after a compaction. */
export interface ImageCompactReport {
  bytesBefore: number;
  bytesAfter: number;
}

/** What recovering an image saved, and what it could not. */
export interface ImageRecoverReport {
  /** The entries that were saved, apart from directories. */
  files: number;
  /** What was wrong with the source, and what could not be saved. */
  problems: Problem[];
  /** Orbital: by each sealed root that is not whole, the root of what is left of it. */
  replacedRoots?: Record<string, string>;
}

/** An open image of any format: its files, and what the inspector and the command line ask of it. */
export interface ImageEngine extends FileSystem, Disposable {
  readonly format: ImageFormat;
  /** Where the format keeps earlier states. */
  readonly history?: History;
  /** @internal */
  readonly layerWriter?: LayerWriter;
  /** Counts, sizes and the format's own facts. */
  info(): ImageInfo;
  /** A map of the image, by offset, with no gap and no overlap. */
  regions(): Region[];
  /** Where an entry's content is in the image. Empty if it has no place of its own. */
  locate(path: string, versionId?: number): ByteRange[];
  /** Checks everything. Changes nothing. */
  verify(options?: TaskOptions): Promise<VerifyReport>;
  /** Frees what is no longer used, where the format can. */
  compact?(options?: TaskOptions): Promise<ImageCompactReport>;
  /** Makes every change so far durable. Only TCOW and relaxed durability leave any to do. */
  flush(): void;
  /** Flushes, leaves the image whole in its one device, and closes the device. */
  close(): void;
}

/** The options that opening an image of any format takes. */
export interface ImageOptions {
  /** Names the image in errors. */
  name?: string;
  /** Opens it so that no byte changes. A read-only device needs this. */
  readOnly?: boolean;
}

export interface BuildOptions extends TaskOptions {
  /** Names the image in errors. */
  name?: string;
  /** A TrivialFS volume's label, or that of the first layer or snapshot. */
  label?: string;
}

/** A format, as `inspect` loads it. If a call fails, its devices are left open. */
export interface FormatModule {
  /** `wal` is a database's `-wal` file, which the other formats ignore. */
  open(device: Device, options: ImageOptions & { wal?: Device }): Promise<ImageEngine>;
  /** Fills an empty device with a whole image of `files`, or of none, and flushes it. */
  build(device: Device, files: FileSystem | undefined, options: BuildOptions): Promise<CopyReport>;
  /** Checks an image that may be too damaged to open. */
  verify(
    device: Device,
    options: TaskOptions & { name?: string; wal?: Device },
  ): Promise<VerifyReport>;
  /** Copies what is whole in `from` into the empty device `to`. */
  recover(
    from: Device,
    to: Device,
    options: TaskOptions & { name?: string; wal?: Device },
  ): Promise<ImageRecoverReport>;
}
