/**
 * The append-only files, which hold all of a closed store. The journal and the compaction file
 * refer to them by position, so this order is part of the format.
 */
export const TABLE_FILES = {
  pack: 'blobs/blobs.pack',
  packIndex: 'blobs/blobs.idx',
  log: 'turns/turns.log',
  logIndex: 'turns/turns.idx',
  meta: 'turns/turns.meta',
  heads: 'turns/heads.tbl',
  roots: 'fs/roots.idx',
  headsCopy: 'offshoot/heads.copy',
  notes: 'offshoot/notes.log',
  keys: 'offshoot/keys.log',
} as const;

export type TableName = keyof typeof TABLE_FILES;

export const TABLE_NAMES = /* @__PURE__ */ Object.keys(TABLE_FILES) as TableName[];

export const JOURNAL_FILE = 'offshoot/journal';
export const COMPACTION_FILE = 'offshoot/compaction';
export const INDEX_CACHE_FILE = 'offshoot/index.cache';

/** What a workspace keeps beside the store: the image of all contexts' files, and its database. */
export const FILES_IMAGE = 'offshoot/files.orb';
export const STATE_DATABASE = 'offshoot/state.db';

export const STORE_FILE_NAMES: readonly string[] = [
  ...Object.values(TABLE_FILES),
  JOURNAL_FILE,
  COMPACTION_FILE,
  INDEX_CACHE_FILE,
];

/** One file is enough: a store that lost the others is damaged, and must not pass for no store. */
export function isTurnStore(deviceNames: readonly string[]): boolean {
  return deviceNames.some((name) => STORE_FILE_NAMES.includes(name));
}
