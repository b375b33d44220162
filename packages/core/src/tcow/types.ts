import type { TaskOptions } from '../base/steps.ts';
import type { Device } from '../device/device.ts';
import type { FileSystem, Loss } from '../fs/file-system.ts';
import type {
  BuildOptions,
  ByteRange,
  History,
  ImageCompactReport,
  ImageEngine,
  ImageInfo,
  Version,
} from '../fs/image.ts';

/** How many entries a layer brings, writes again and hides. Directories are not counted. */
export interface TcowChangeCounts {
  added: number;
  changed: number;
  deleted: number;
}

/** One tar of the image. Its id is its place in the stack, from 0. */
export interface TcowLayer extends Version, ByteRange, TcowChangeCounts {
  kind: 'Base' | 'Delta';
  /** SHA-256 in hex, as the trailer states it. */
  digest: string | null;
}

/** What an image says of itself. */
export interface TcowInfo extends ImageInfo {
  format: 'tcow';
  version: number;
  /** The trailer's label, which is that of the latest labelled snapshot. */
  label: string;
  /** Milliseconds since 1970. */
  modifiedAt: number;
  /** Oldest first. */
  layers: TcowLayer[];
  /** What waits in the writable layer. */
  pending: TcowChangeCounts;
  /** Whether anything waits there, a directory included, and would be lost in a crash. */
  unflushed: boolean;
  /** How much smaller compaction would make the file. */
  reclaimableBytes: number;
}

/** One member of a layer's tar, whether or not the union shows it. */
export interface TcowMember {
  /** For a whiteout, the path that it hides; for an opaque marker, its directory. */
  path: string;
  type:
    | 'file'
    | 'directory'
    | 'symlink'
    | 'hardlink'
    | 'character-device'
    | 'block-device'
    | 'fifo'
    | 'whiteout'
    | 'opaque';
  size: number;
  mode: number;
  uid: number;
  gid: number;
  mtimeMs: number;
  /** What a link names; otherwise empty. */
  target: string;
  /** Where its header is in the image. */
  offset: number;
}

/** An open image. Changes wait in the writable layer until `flush`, a snapshot or `close`. */
export interface Tcow extends ImageEngine {
  readonly format: 'tcow';
  readonly history: History;
  info(): TcowInfo;
  /** A layer's members in their stored order. */
  members(layerId: number): TcowMember[];
  /** The layer that a path's entry comes from, or undefined while it is in the writable layer. */
  layerOf(path: string, versionId?: number): number | undefined;
  /** Merges all layers into one, in place. The earlier versions are gone afterwards. */
  compact(options?: TaskOptions): Promise<ImageCompactReport>;
  /** Writes the merged image into an empty device instead, which stays open. */
  compactInto(device: Device, options?: TaskOptions): Promise<ImageCompactReport>;
  /** Gives a digest to each layer that has none. Resolves to their ids. */
  addDigests(options?: TaskOptions): Promise<number[]>;
}

/** How a new image starts. */
export interface CreateTcowOptions extends BuildOptions {
  /** The files of the base layer. Defaults to none. */
  from?: FileSystem;
  /** Called for each entry that the format cannot hold. */
  onLoss?: (loss: Loss) => void;
}
