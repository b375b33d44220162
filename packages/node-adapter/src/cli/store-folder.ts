import { mkdir, readdir, rmdir } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { OffshootError } from '@offshoot/core/base/errors.ts';
import type { Volume } from '@offshoot/core/device/device.ts';
import { isTurnStore, STORE_FILE_NAMES } from '@offshoot/core/turns/file-names.ts';
import { WORKSPACE_FILE_NAMES } from '@offshoot/core/workspace/file-names.ts';
import { openVolume } from '../folder-volume.ts';
import { flushFoldersAbove, kindOf } from '../folders.ts';
import { attempt } from '../system-error.ts';

/** What a folder that its user thinks of as empty may hold. */
const CLUTTER = ['.DS_Store', '.gitkeep', '.gitignore', 'lost+found', 'Thumbs.db', 'desktop.ini'];

/** Looks for the store's files by name, since a wrong path may be a huge tree. */
export function holdsStore(path: string): Promise<boolean> {
  return attempt(`read ${path}`, async () => {
    const kinds = await Promise.all(STORE_FILE_NAMES.map((name) => kindOf(join(path, name))));
    return isTurnStore(STORE_FILE_NAMES.filter((_, index) => kinds[index] === 'file'));
  });
}

/** Whether a new store can go here without mixing with anything else. */
export function isVacant(path: string): Promise<boolean> {
  return attempt(`read ${path}`, async () => {
    const kind = await kindOf(path);
    if (kind !== 'folder') return kind === 'nothing';
    return (await readdir(path)).every((name) => CLUTTER.includes(name));
  });
}

/** Runs `fill` on a vacant path, and takes away all that it made there if it fails. */
export async function withNewVolume<T>(
  path: string,
  fill: (volume: Volume) => Promise<T>,
): Promise<T> {
  const root = resolve(path);
  const firstMade = await attempt(`create ${path}`, async () => {
    const made = await mkdir(root, { recursive: true });
    if (made !== undefined) await flushFoldersAbove(root, dirname(made));
    return made;
  });
  const volume = await openVolume(root);
  try {
    // Only under the lock is it certain that what a failure removes is this call's own.
    if (!(await isVacant(root))) throw occupied(path);
    return await fill(volume).catch(async (error: unknown) => {
      await removeStore(volume, root, firstMade).catch(() => undefined);
      throw error;
    });
  } finally {
    await volume.close();
  }
}

export function occupied(path: string): OffshootError {
  return new OffshootError('EEXIST', `${path} exists already. Give a new path or an empty folder.`);
}

async function removeStore(volume: Volume, root: string, firstMade?: string): Promise<void> {
  for (const name of WORKSPACE_FILE_NAMES) await volume.remove(name);
  for (const folder of new Set(WORKSPACE_FILE_NAMES.map((name) => dirname(join(root, name))))) {
    if (folder !== root && (await kindOf(folder)) === 'folder') await rmdir(folder);
  }
  if (firstMade === undefined) return;
  for (let folder = root; folder !== dirname(firstMade); folder = dirname(folder)) {
    await rmdir(folder);
  }
}
