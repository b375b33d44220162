export type TarEntryType =
  'file' | 'directory' | 'symlink' | 'hardlink' | 'character-device' | 'block-device' | 'fifo';

/** What a tar says about one member. Names are bytes, since they need not be UTF-8. */
export interface TarEntry {
  /** As it is stored: it may be absolute, hold `..`, or end with `/`. */
  name: Uint8Array;
  type: TarEntryType;
  /** The length of the content, which only a file has. */
  size: number;
  /** The permission bits, with setuid, setgid and sticky. */
  mode: number;
  uid: number;
  gid: number;
  userName: string;
  groupName: string;
  /** Milliseconds since 1970. */
  mtimeMs: number;
  /** A symlink's target, or the name of the member that a hard link repeats; otherwise empty. */
  linkName: Uint8Array;
  deviceMajor: number;
  deviceMinor: number;
  /** Pax records that no other field stands for, such as extended attributes. */
  attributes: ReadonlyMap<string, Uint8Array>;
}

/** A member and its place. Offsets count from the start of the device. */
export interface StoredTarEntry extends TarEntry {
  /** `name` as text, with U+FFFD for what is not UTF-8. */
  path: string;
  /** Its first header, which is a pax or GNU long-name header if it has one. */
  headerAt: number;
  contentAt: number;
}

/** A member to write. The defaults are an empty file of root's, mode 644, dated 1970. */
export type NewTarEntry = Partial<Omit<TarEntry, 'name' | 'linkName'>> & {
  name: Uint8Array | string;
  linkName?: Uint8Array | string;
};
