import type { Volume } from '@offshoot/core/device/device.ts';
import { GuardedVolume, type RawVolume } from '@offshoot/core/device/guarded-volume.ts';
import { openBlob } from './blob-device.ts';
import { attempt, ifMissing } from './browser-error.ts';
import { filesUnder } from './directories.ts';
import { openSyncFile } from './sync-file.ts';
import { retryWhileBusy, type Release } from './web-lock.ts';

/** An OPFS directory as a volume. A writer must hold the directory's lock until `release`. */
export function directoryVolume(
  root: FileSystemDirectoryHandle,
  { readOnly, release }: { readOnly: boolean; release?: Release },
): Volume {
  // Promises rather than handles, so that devices opened together share one lookup.
  const directories = new Map([['', Promise.resolve(root)]]);

  function directoryAt(path: string, create: boolean): Promise<FileSystemDirectoryHandle> {
    const lookUp = async (): Promise<FileSystemDirectoryHandle> => {
      const [parent, name] = split(path);
      return (await directoryAt(parent, create)).getDirectoryHandle(name, { create });
    };
    // A lookup that failed may not have been allowed to create, or the directory may be there now.
    const directory = directories.get(path)?.catch(lookUp) ?? lookUp();
    directories.set(path, directory);
    return directory;
  }

  async function fileAt(path: string, create: boolean): Promise<FileSystemFileHandle> {
    const [parent, name] = split(path);
    return (await directoryAt(parent, create)).getFileHandle(name, { create });
  }

  const raw: RawVolume = {
    open: (name, create) =>
      attempt(`open ${name}`, async () => {
        const file = await fileAt(name, create);
        // Even a read-only sync handle would shut the writer out.
        return readOnly ? openBlob(await file.getFile()) : openSyncFile(file, name);
      }),
    list: () =>
      attempt('list the files', async () => (await filesUnder(root)).map(({ name }) => name)),
    remove: (path) =>
      attempt(`remove ${path}`, async () => {
        if (!(await fileAt(path, false).catch(ifMissing))) return;
        const [parent, name] = split(path);
        const directory = await directoryAt(parent, false);
        await retryWhileBusy(() => directory.removeEntry(name));
      }),
    close: release,
  };
  return new GuardedVolume(raw, { readOnly });
}

function split(path: string): [parent: string, name: string] {
  const slash = path.lastIndexOf('/');
  return [path.slice(0, Math.max(slash, 0)), path.slice(slash + 1)];
}
