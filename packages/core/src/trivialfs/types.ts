import type { ByteSource } from '../fs/file-system.ts';
import type { BuildOptions, ByteRange, ImageEngine, ImageInfo } from '../fs/image.ts';

/** One `@offset+size=name` line of the metadata. */
export interface TrivialFsEntry extends ByteRange {
  /** As it is stored, so normally without a leading `/`. */
  name: string;
  /**
   * Only a `visible` entry is among the files. A `hidden` name has an empty part, a `shadowed` one
   * is taken by an earlier line, and an `unusable` one has `.`, `..` or NUL in it, or is too long.
   */
  state: 'visible' | 'hidden' | 'shadowed' | 'unusable';
}

/** What a volume says of itself. */
export interface TrivialFsInfo extends ImageInfo {
  format: 'trivialfs';
  uuid: string;
  label: string;
  compatibleVersion: number;
  actualVersion: number;
  /** Milliseconds since 1970, if the volume has a `CREATED` key. */
  createdAt?: number;
  /** Every `KEY=VALUE` line after the label, known or not. */
  keys: Record<string, string>;
  /** The entries that are not among the files. */
  hiddenEntries: number;
  metadataBytes: number;
  /** What neither the metadata nor any entry takes. */
  freeBytes: number;
}

/** An open volume. Its names and lengths are fixed, and its files are overwritten in place. */
export interface TrivialFs extends ImageEngine {
  readonly format: 'trivialfs';
  info(): TrivialFsInfo;
  /** Every entry in the metadata's order, with those that listings leave out. */
  entries(): TrivialFsEntry[];
  /** Replaces a file with content that may be shorter, and fills the rest with the byte `fill`. */
  writePadded(path: string, content: string | Uint8Array | ByteSource, fill?: number): void;
  /** The same, but ends the file's space with a newline and the content's length in decimal. */
  writeVariable(path: string, content: string | Uint8Array | ByteSource): void;
  /** The length that such a file ends with. Fails with `EFORMAT` if it ends with none. */
  usedLength(path: string): number;
  /** The used part of such a file. */
  readVariable(path: string): Uint8Array;
  readVariable(path: string, encoding: 'utf8'): string;
}

/** How a new volume is named and laid out. */
export interface TrivialFsBuildOptions extends BuildOptions {
  /** Defaults to a random one. */
  uuid?: string;
  /** Each file's content starts at a multiple of this many bytes. Defaults to 1. */
  alignment?: number;
  /** Bytes to add to every file, or to those with the given paths, so that they can grow. */
  reserve?: number | Readonly<Record<string, number>>;
  /** Stores the files that `reserve` applies to as `writeVariable` does, and not padded with zeros. */
  variable?: boolean;
  /** Puts an empty `.keep` into each directory that would otherwise be lost. */
  keepEmptyDirectories?: boolean;
  /** Milliseconds since 1970. Defaults to now. With `uuid`, it makes a build reproducible. */
  createdAt?: number;
  /** Further `KEY=VALUE` lines. */
  keys?: Readonly<Record<string, string>>;
}

/** What to look for. A volume must match all that is given. Letter case counts in a label. */
export interface TrivialFsQuery {
  uuid?: string;
  label?: string;
}
