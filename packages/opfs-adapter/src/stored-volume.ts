import { checkOptions } from '@offshoot/core/base/arguments.ts';
import { toUtf8 } from '@offshoot/core/base/bytes.ts';
import { OffshootError } from '@offshoot/core/base/errors.ts';
import { cancellation } from '@offshoot/core/base/steps.ts';
import type { Volume } from '@offshoot/core/device/device.ts';
import { attempt } from './browser-error.ts';
import { catalogue } from './catalogue.ts';
import { directoryVolume } from './directory-volume.ts';
import { placeOf, titleOf, type Place } from './place.ts';
import { openSyncFile } from './sync-file.ts';
import type { LockOptions } from './web-lock.ts';
import { LABEL, STORE, StoredFolder } from './stored-folder.ts';

/** The options of `openVolume`. */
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
export async function openVolume(name: string, options: VolumeOptions = {}): Promise<Volume> {
  checkOptions(options);
  return await openOrFillVolume(placeOf('workspace', name), options);
}

/** Puts the first content into a new workspace or image. If it fails, there is none. */
type Fill<T = void> = (volume: Volume) => Promise<T>;

export function openOrFillVolume(
  place: Place,
  { readOnly = false, create = true, lockTimeoutMs }: VolumeOptions,
  fill?: Fill,
): Promise<Volume> {
  return attempt(`open ${titleOf(place)}`, async () => {
    const folder = await folderInWorker(place);
    const release = readOnly ? undefined : await folder.lock(place, lockTimeoutMs);
    try {
      let directory = await folder.find();
      if (!directory && (readOnly || !create)) throw noSuchPlace(place);
      directory ??= await createIn(folder, place.name, fill);
      return directoryVolume(await directory.getDirectoryHandle(STORE), { readOnly, release });
    } catch (error) {
      await release?.();
      throw error;
    }
  });
}

export function noSuchPlace({ kind, name }: Place): OffshootError {
  return new OffshootError('ENOENT', `There is no ${kind} named ${JSON.stringify(name)}.`);
}

export async function folderInWorker(place: Place): Promise<StoredFolder> {
  const folder = await StoredFolder.named(place);
  if ('createSyncAccessHandle' in FileSystemFileHandle.prototype) return folder;
  throw new OffshootError(
    'ENOTSUP',
    'OPFS has no synchronous access here. It needs a dedicated worker; on a page, use openWorkspace.',
  );
}

/** Makes a workspace or image under a name that is free, whole or not at all. */
export function fillVacantPlace<T>(
  place: Place,
  signal: AbortSignal | undefined,
  fill: Fill<T>,
): Promise<T> {
  return attempt(`make ${titleOf(place)}`, async () => {
    const folder = await folderInWorker(place);
    // Asked before the lock too, or one that is open would be reported as locked.
    await checkVacant(folder, place);
    // This one may need the space that a killed one took.
    await Promise.all((await StoredFolder.all(place.kind)).map((other) => other.sweep()));
    const release = await folder.lock(place);
    try {
      await checkVacant(folder, place);
      let result!: T;
      await createIn(folder, place.name, async (volume) => {
        result = await fill(volume);
        if (signal?.aborted) throw cancellation(signal);
      });
      return result;
    } finally {
      await release();
    }
  });
}

async function checkVacant(folder: StoredFolder, { kind, name }: Place): Promise<void> {
  if (!(await folder.find())) return;
  throw new OffshootError(
    'EEXIST',
    `The ${kind} ${JSON.stringify(name)} exists already. Choose another name, or delete it.`,
  );
}

/** Whole or not at all. Needs the folder's lock, and nothing live there. */
async function createIn(
  folder: StoredFolder,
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
