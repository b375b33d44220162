import type { Device } from '@offshoot/core/device/device.ts';
import { GuardedDevice } from '@offshoot/core/device/guarded-device.ts';
import { MemoryDevice } from '@offshoot/core/device/memory-device.ts';
import { attempt } from './browser-error.ts';
import { entriesOf, opfsRoot, TOP } from './directories.ts';
import { openSyncFile } from './sync-file.ts';
import { acquireLock, retryWhileBusy } from './web-lock.ts';

const SCRATCH = 'scratch';
const NAME = 'a scratch file';

const lockOf = (id: string): string => `${TOP}/${SCRATCH}/${id}`;

async function scratchIn(
  root: FileSystemDirectoryHandle,
  create: boolean,
): Promise<FileSystemDirectoryHandle> {
  return (await root.getDirectoryHandle(TOP, { create })).getDirectoryHandle(SCRATCH, { create });
}

/** An empty file that is erased when it is closed. It is in memory where there is no OPFS. */
export async function openScratch(): Promise<Device> {
  const root = await opfsRoot().catch(() => undefined);
  if (!root) return new MemoryDevice();
  // This one may need the space that a killed tab's took.
  await sweepScratch();
  const id = crypto.randomUUID();
  const release = await acquireLock(lockOf(id), 0);
  try {
    return await attempt(`make ${NAME}`, async () => {
      const directory = await scratchIn(root, true);
      const file = await openSyncFile(await directory.getFileHandle(id, { create: true }), NAME);
      const onClose = (): void => {
        try {
          // The worker may end before the removal does, but the content is gone at once.
          file.truncate(0);
        } catch {
          // Removing it frees the space too.
        }
        queueMicrotask(() => void directory.removeEntry(id).then(release, release));
      };
      return new GuardedDevice(file, { name: NAME, onClose });
    });
  } catch (error) {
    await release?.();
    throw error;
  }
}

/** Erases the scratch files whose workers are gone. Never fails: a later call tries again. */
export async function sweepScratch(): Promise<void> {
  try {
    const directory = await scratchIn(await opfsRoot(), false);
    const sweeps = (await entriesOf(directory)).map(async ({ name }) => {
      const release = await acquireLock(lockOf(name), 0);
      if (release) await retryWhileBusy(() => directory.removeEntry(name)).finally(release);
    });
    await Promise.allSettled(sweeps);
  } catch {
    // There is no OPFS, or there has never been a scratch file.
  }
}
