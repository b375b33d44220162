import { toUtf8 } from '@offshoot/core/base/bytes.ts';
import { OffshootError } from '@offshoot/core/base/errors.ts';
import type { Volume } from '@offshoot/core/device/device.ts';
import { attempt } from './browser-error.ts';
import { catalogue } from './catalogue.ts';
import { directoryVolume } from './directory-volume.ts';
import { openSyncFile } from './sync-file.ts';
import type { LockOptions } from './web-lock.ts';
import { LABEL, STORE, WorkspaceFolder } from './workspace-folder.ts';

export interface VolumeOptions extends LockOptions {
  /** A reader takes no lock. Its devices may fail with `EIO` once a writer changes their files. */
  readOnly?: boolean;
  /** Whether a writer creates a missing workspace. Defaults to true. */
  create?: boolean;
}

/**
 * Opens a workspace's folder as a volume, for the synchronous engines. Works in dedicated workers.
 *
 * ```ts
 * const store = await openTurnStore(await openVolume('my-agent'));
 * ```
 */
export function openVolume(name: string, options: VolumeOptions = {}): Promise<Volume> {
  return openOrFillVolume(name, options);
}

/** Puts the first content into a new workspace. If it fails, there is no workspace. */
type Fill = (volume: Volume) => Promise<void>;

export function openOrFillVolume(
  name: string,
  { readOnly = false, create = true, lockTimeoutMs }: VolumeOptions,
  fill?: Fill,
): Promise<Volume> {
  return attempt(`open the workspace ${JSON.stringify(name)}`, async () => {
    const folder = await folderInWorker(name);
    const release = readOnly ? undefined : await folder.lock(name, lockTimeoutMs);
    try {
      let directory = await folder.find();
      if (!directory && (readOnly || !create)) throw noSuchWorkspace(name);
      directory ??= await createWorkspace(folder, name, fill);
      return directoryVolume(await directory.getDirectoryHandle(STORE), { readOnly, release });
    } catch (error) {
      await release?.();
      throw error;
    }
  });
}

export function noSuchWorkspace(name: string): OffshootError {
  return new OffshootError('ENOENT', `There is no workspace named ${JSON.stringify(name)}.`);
}

export async function folderInWorker(name: string): Promise<WorkspaceFolder> {
  const folder = await WorkspaceFolder.named(name);
  if ('createSyncAccessHandle' in FileSystemFileHandle.prototype) return folder;
  throw new OffshootError(
    'ENOTSUP',
    'OPFS has no synchronous access here. It needs a dedicated worker; on a page, use openWorkspace.',
  );
}

/** Makes a workspace whole or not at all. Needs the folder's lock, and no workspace there. */
export async function createWorkspace(
  folder: WorkspaceFolder,
  name: string,
  fill?: Fill,
): Promise<FileSystemDirectoryHandle> {
  const label = { name, createdAt: Date.now() };
  try {
    const directory = await folder.prepare();
    const store = await directory.getDirectoryHandle(STORE, { create: true });
    const volume = directoryVolume(store, { readOnly: false });
    try {
      await fill?.(volume);
    } finally {
      await volume.close();
    }
    await writeLabel(directory, label);
    await catalogue.set(folder.path, { ...label, sizeBytes: 0 });
    await folder.commit(directory);
    return directory;
  } catch (error) {
    // Only what this call made is here. If it cannot go now, it is swept up later.
    await folder.delete().catch(() => undefined);
    throw error;
  }
}

async function writeLabel(directory: FileSystemDirectoryHandle, label: object): Promise<void> {
  const file = await openSyncFile(await directory.getFileHandle(LABEL, { create: true }), LABEL);
  try {
    file.write(toUtf8(JSON.stringify(label)), 0);
    file.flush();
  } finally {
    file.close();
  }
}
