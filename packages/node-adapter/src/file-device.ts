import { dirname, resolve } from 'node:path';
import { checkOptions } from '@offshoot/core/base/arguments.ts';
import type { Device } from '@offshoot/core/device/device.ts';
import { GuardedDevice, readOnlyError } from '@offshoot/core/device/guarded-device.ts';
import { flushFoldersAbove } from './folders.ts';
import { RawFile, type FileMode } from './raw-file.ts';
import { attempt } from './system-error.ts';
import { lockForWriting } from './writer-lock.ts';

/** The options of `openDevice`. */
export interface DeviceOptions {
  /** A reader takes no lock, and its `size` follows the file. */
  readOnly?: boolean;
  /** Creates the file if it is missing. Defaults to false. */
  create?: boolean;
}

/** Opens a file, and makes its name durable in every folder up to `top`. Both are absolute. */
export async function openRawFile(path: string, top: string, mode: FileMode): Promise<RawFile> {
  const file = new RawFile(path, mode);
  try {
    // Whoever created an empty file may have been killed before this step, so it is repeated.
    if (!mode.readOnly && file.size === 0) await flushFoldersAbove(path, top);
    return file;
  } catch (error) {
    file.close();
    throw error;
  }
}

/** Opens one file as a device. A second writer gets `ELOCKED`. */
export function openDevice(path: string, options: DeviceOptions = {}): Promise<Device> {
  return attempt(`open ${path}`, async () => {
    checkOptions(options);
    const { readOnly = false, create = false } = options;
    if (readOnly && create) throw readOnlyError(path);
    if (readOnly) {
      return new GuardedDevice(new RawFile(path, { readOnly, create }), { name: path, readOnly });
    }
    // Only what exists can be locked, and the size can be trusted only once it is locked.
    new RawFile(path, { readOnly, create }).close();
    const unlock = await lockForWriting(path);
    try {
      const absolute = resolve(path);
      const file = await openRawFile(absolute, dirname(absolute), { readOnly, create: false });
      return new GuardedDevice(file, { name: path, onClose: unlock });
    } catch (error) {
      unlock();
      throw error;
    }
  });
}
