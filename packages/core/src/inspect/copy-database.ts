// An export is how a user saves what is on a full disk, so memory stands in for the scratch file.
import type { AgentFsImage } from '../agentfs/types.ts';
import { hasCode } from '../base/errors.ts';
import type { TaskOptions } from '../base/steps.ts';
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

/** The database as it is at this call, as one file. It lasts until the caller closes `scratch`. */
export async function copyDatabase(
  database: Pick<AgentFsImage, 'copyTo'> & Partial<Pick<AgentFsImage, 'freeze'>>,
  scratch: Device,
  task: TaskOptions,
): Promise<ByteSource> {
  const frozen = database.freeze?.();
  try {
    await (frozen ?? database).copyTo(scratch, task);
    return scratch;
  } catch (error) {
    const memory = memoryIfFull(error);
    await (frozen ?? database).copyTo(memory, task);
    return memory;
  } finally {
    frozen?.close();
  }
}
