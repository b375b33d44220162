// An export is how a user saves what is on a full disk, so memory stands in for the scratch file.
import { hasCode } from '../base/errors.ts';
import type { Device } from '../device/device.ts';
import { MemoryDevice } from '../device/memory-device.ts';
import type { ByteSource } from '../fs/file-system.ts';
import { openScratch, type Platform } from '../fs/platform.ts';

function memoryIfFull(error: unknown): Device {
  if (!hasCode(error, 'ENOSPC')) throw error;
  return new MemoryDevice();
}

export function openScratchOrMemory(platform: Platform): Promise<Device> {
  return openScratch(platform).catch(memoryIfFull);
}

/** The database as one file. It lasts until the caller closes `scratch`. */
export function copyDatabase(database: { copyTo(to: Device): void }, scratch: Device): ByteSource {
  try {
    database.copyTo(scratch);
    return scratch;
  } catch (error) {
    const memory = memoryIfFull(error);
    database.copyTo(memory);
    return memory;
  }
}
