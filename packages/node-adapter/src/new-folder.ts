import { readdir, realpath, rename, rm, rmdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { OffshootError } from '@offshoot/core/base/errors.ts';
import type { Volume } from '@offshoot/core/device/device.ts';
import { absolutePath, openVolume } from './folder-volume.ts';
import { flushFolder, kindOf } from './folders.ts';

/** Fills a missing or empty folder, durably. If the call fails or is killed, it stays as it was. */
export async function createFolder<T>(
  path: string,
  fill: (volume: Volume) => Promise<T>,
): Promise<T> {
  const target = await vacantPlace(absolutePath(path));
  // The name is fixed so that the next attempt takes over what a killed one left.
  const staging = join(dirname(target), `.${basename(target)}.offshoot-import`);
  const volume = await openVolume(staging);
  try {
    for (const name of await volume.list()) await volume.remove(name);
    const result = await fill(volume);
    await moveIntoPlace(staging, target);
    return result;
  } catch (error) {
    await rm(staging, { recursive: true, force: true });
    throw error;
  } finally {
    await volume.close();
  }
}

/** Follows links, so that the rename replaces the empty folder and not a link to it. */
async function vacantPlace(target: string): Promise<string> {
  const kind = await kindOf(target);
  if (kind === 'nothing') return target;
  if (kind === 'folder' && (await readdir(target)).length === 0) return realpath(target);
  throw new OffshootError(
    'EEXIST',
    `${target} exists already. Give a new path or an empty folder.`,
  );
}

async function moveIntoPlace(staging: string, target: string): Promise<void> {
  // An empty folder is replaced, which must not happen under a writer who is about to fill it.
  const replaced = (await kindOf(target)) === 'folder' ? await openVolume(target) : undefined;
  try {
    // Windows cannot rename onto a folder. Like the rename, this fails unless it is empty.
    if (replaced && process.platform === 'win32') await rmdir(target);
    await rename(staging, target);
    await flushFolder(dirname(target));
  } finally {
    await replaced?.close();
  }
}
