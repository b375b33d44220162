import { join } from 'node:path';
import { checkOptions } from '@offshoot/core/base/arguments.ts';
import { OffshootError } from '@offshoot/core/base/errors.ts';
import type { Platform } from '@offshoot/core/fs/platform.ts';
import { connectLocally } from '@offshoot/core/protocol/local.ts';
import { isTurnStore, STORE_FILE_NAMES } from '@offshoot/core/turns/file-names.ts';
import type { StoreOptions } from '@offshoot/core/turns/types.ts';
import type { Workspace } from '@offshoot/core/workspace/api.ts';
import { openWorkspaceHost, type WorkspaceHost } from '@offshoot/core/workspace/host.ts';
import { openVolume, type VolumeOptions } from './folder-volume.ts';
import { filesUnder, kindOf } from './folders.ts';
import { localPlatform } from './platform.ts';
import { attempt } from './system-error.ts';

/** The options of `openWorkspace`. */
export interface WorkspaceOptions extends StoreOptions, VolumeOptions {}

/** Files that desktops leave in any folder they show. */
const CLUTTER = ['.DS_Store', 'Thumbs.db', 'desktop.ini'];

/**
 * Opens the workspace in a folder, and creates it if the folder is missing or empty.
 *
 * ```ts
 * const workspace = await openWorkspace('./my-agent');
 * ```
 */
export async function openWorkspace(
  path: string,
  options: WorkspaceOptions = {},
): Promise<Workspace> {
  return connectLocally(await openFolderHost(path, localPlatform, options));
}

export async function openFolderHost(
  path: string,
  platform: Platform,
  options: WorkspaceOptions,
): Promise<WorkspaceHost> {
  checkOptions(options);
  const { readOnly = false, create = true, durability, cacheBytes } = options;
  const volume = await openVolume(path, { readOnly, create });
  try {
    await attempt(`open ${path}`, () => checkFolder(path, create && !readOnly));
  } catch (error) {
    await volume.close();
    throw error;
  }
  return openWorkspaceHost(volume, { durability, cacheBytes, ...platform });
}

/** Never walks the whole folder, since a mistyped path may well be a home directory. */
async function checkFolder(path: string, mayCreate: boolean): Promise<void> {
  const kinds = await Promise.all(STORE_FILE_NAMES.map((name) => kindOf(join(path, name))));
  if (isTurnStore(STORE_FILE_NAMES.filter((_, index) => kinds[index] === 'file'))) return;
  for await (const name of filesUnder(path)) {
    // Some of a store's files are what a killed creation leaves.
    if (STORE_FILE_NAMES.includes(name) || CLUTTER.includes(name)) continue;
    throw new OffshootError(
      'EFORMAT',
      `${path} holds no store, but other files such as ${name}. Use a store's folder, or an empty or new one.`,
    );
  }
  if (!mayCreate) throw new OffshootError('ENOENT', `There is no store in ${path}.`);
}
