import { mkdir, unlink } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { anyText, checkOptions } from '@offshoot/core/base/arguments.ts';
import { OffshootError } from '@offshoot/core/base/errors.ts';
import type { Volume } from '@offshoot/core/device/device.ts';
import { GuardedVolume, type RawVolume } from '@offshoot/core/device/guarded-volume.ts';
import { openRawFile } from './file-device.ts';
import { filesUnder, flushFolder, kindOf, makeFolder } from './folders.ts';
import { attempt } from './system-error.ts';
import { lockForWriting } from './writer-lock.ts';

/** How to open a folder. */
export interface VolumeOptions {
  /** A reader takes no lock and changes nothing. */
  readOnly?: boolean;
  /** Whether a writer creates what is missing. Defaults to true. */
  create?: boolean;
}

/** Opens a folder as a volume. A second writer gets `ELOCKED`. */
export function openVolume(path: string, options: VolumeOptions = {}): Promise<Volume> {
  return attempt(`open ${path}`, async () => {
    checkOptions(options);
    const { readOnly = false, create = true } = options;
    const root = absolutePath(path);
    const kind = await kindOf(root);
    if (kind === 'file') {
      throw new OffshootError('EFORMAT', `${path} is a file, and a store is a folder.`);
    }
    if (kind === 'nothing') {
      if (readOnly || !create) throw new OffshootError('ENOENT', `${path} does not exist.`);
      await makeFolder(root);
    }
    const close = readOnly ? undefined : await lockForWriting(root);
    return new GuardedVolume({ ...rawFolder(root, readOnly), close }, { readOnly });
  });
}

/** Fixes the path now, so that a later change of the working directory cannot move the store. */
export function absolutePath(path: string): string {
  // An unset variable should not turn into the working directory.
  if (anyText('A path', path) === '') throw new OffshootError('EINVAL', 'The path is empty.');
  return resolve(path);
}

function rawFolder(root: string, readOnly: boolean): RawVolume {
  return {
    open(name, create) {
      const path = join(root, name);
      return attempt(`open ${path}`, async () => {
        if (create && name.includes('/')) await mkdir(dirname(path), { recursive: true });
        return openRawFile(path, root, { readOnly, create });
      });
    },
    list: () =>
      attempt(`list ${root}`, async () => {
        const names: string[] = [];
        for await (const name of filesUnder(root)) names.push(name);
        return names;
      }),
    remove(name) {
      const path = join(root, name);
      return attempt(`remove ${path}`, async () => {
        if ((await kindOf(path)) !== 'file') return;
        await unlink(path);
        await flushFolder(dirname(path));
      });
    },
  };
}
