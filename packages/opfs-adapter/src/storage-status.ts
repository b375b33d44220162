import { attempt } from './browser-error.ts';
import { opfsRoot } from './directories.ts';

/** What `storageStatus` finds. */
export interface StorageStatus {
  /** The browser's estimate for the whole site, not only for Offshoot. */
  usedBytes: number;
  quotaBytes: number;
  /** If false, the browser may evict the site's data when the disk runs low. */
  persisted: boolean;
}

/** How much this site stores and may store, and whether that is safe from eviction. */
export function storageStatus(): Promise<StorageStatus> {
  return attempt('measure the storage', async () => {
    await opfsRoot();
    const { storage } = navigator;
    const [{ usage, quota }, persisted] = await Promise.all([
      storage.estimate(),
      storage.persisted(),
    ]);
    return { usedBytes: usage ?? 0, quotaBytes: quota ?? 0, persisted };
  });
}

/**
 * Asks the browser never to evict this site's data, and returns whether it agrees. Some browsers
 * ask the user. Only a page can ask: in a worker this returns how things stand.
 */
export function requestPersistence(): Promise<boolean> {
  return attempt('request persistence', async () => {
    const { storage } = navigator as { storage?: Partial<StorageManager> };
    return (await (storage?.persist?.() ?? storage?.persisted?.())) ?? false;
  });
}
