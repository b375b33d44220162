import { chmod, chown, lstat, realpath, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { OffshootError } from '@offshoot/core/base/errors.ts';
import type { Device } from '@offshoot/core/device/device.ts';
import { keptOpen } from '@offshoot/core/device/kept-open.ts';
import { openDevice } from './file-device.ts';
import { flushFolder } from './folders.ts';
import { attempt } from './system-error.ts';

/** Fills an empty device, and may close it. */
type Fill<T> = (device: Device) => Promise<T>;

/** The name is fixed so that the next attempt takes over what a killed one left. */
export function stagingPathOf(path: string): string {
  return join(dirname(path), `.${basename(path)}.offshoot-new`);
}

/** Makes a file that does not exist yet, durably. If the call fails or is killed, there is none. */
export function createFile<T>(path: string, fill: Fill<T>): Promise<T> {
  return attempt(`create ${path}`, async () => {
    // A stray log would be replayed into a new database.
    await refuseIfTaken(path, `${path}-wal`);
    await stat(dirname(path));
    return viaStaging(resolve(path), async (device) => {
      const result = await fill(device);
      await refuseIfTaken(path);
      return result;
    });
  });
}

/** Puts a new file in an old one's place, in one step. The caller holds the old one's lock. */
export function replaceFile<T>(path: string, fill: Fill<T>): Promise<T> {
  return attempt(`replace ${path}`, async () => {
    const target = await realpath(path);
    const { mode, uid, gid } = await stat(target);
    return viaStaging(target, async (device) => {
      // Only root may give a file away.
      await chown(stagingPathOf(target), uid, gid).catch(() => undefined);
      await chmod(stagingPathOf(target), mode);
      return fill(device);
    });
  });
}

async function viaStaging<T>(target: string, fill: Fill<T>): Promise<T> {
  const staging = stagingPathOf(target);
  const left = await lstat(staging).catch(() => undefined);
  // Writing through a link would destroy some other file.
  if (left && (left.isSymbolicLink() || left.nlink > 1)) await rm(staging);
  const device = await openDevice(staging, { create: true });
  try {
    device.truncate(0);
    const result = await fill(keptOpen(device));
    device.flush();
    await rename(staging, target);
    await flushFolder(dirname(target));
    return result;
  } catch (error) {
    await rm(staging, { force: true });
    throw error;
  } finally {
    device.close();
  }
}

async function refuseIfTaken(...paths: string[]): Promise<void> {
  for (const path of paths) {
    if (await lstat(path).catch(() => undefined)) {
      throw new OffshootError('EEXIST', `${path} exists already. Delete it, or use another name.`);
    }
  }
}
