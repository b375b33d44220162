import { createStore, del, get, set, type UseStore } from 'idb-keyval';

/** One workspace or image, as `listWorkspaces` and `listImages` give it. */
export interface StoredEntry {
  name: string;
  /** Milliseconds since 1970. */
  createdAt: number;
  sizeBytes: number;
}

let store: UseStore | undefined;

/** OPFS decides what exists, so a blocked, full or cleared IndexedDB never fails a call. */
async function tolerantly<T>(call: (store: UseStore) => Promise<T>): Promise<T | undefined> {
  try {
    return await call((store ??= createStore('offshoot', 'catalogue')));
  } catch {
    return undefined;
  }
}

/**
 * What was last known of each entry, by its folder's path. It answers where OPFS cannot: for a
 * label that is damaged, and for files that another tab's handles keep from being measured.
 */
export const catalogue = {
  get: (path: string) => tolerantly((store) => get<StoredEntry>(path, store)),
  set: (path: string, entry: StoredEntry) => tolerantly((store) => set(path, entry, store)),
  delete: (path: string) => tolerantly((store) => del(path, store)),
};
