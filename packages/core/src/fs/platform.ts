import type { Pause } from '../base/steps.ts';
import type { Device } from '../device/device.ts';
import { MemoryDevice } from '../device/memory-device.ts';
import type { FileSystem } from './file-system.ts';

/** What is at a path on the host's own disk. */
export type Found = { folder: FileSystem } | { file: Device; wal?: Device };

/** What a host needs of the place that it runs in. */
export interface Platform {
  persistent: boolean;
  pause?: Pause;
  openBlob: (blob: Blob) => Device | Promise<Device>;
  /** An empty device that is erased when it is closed. Defaults to one in memory. */
  openScratch?: () => Promise<Device>;
  /** Opens a path read-only. Only for a host whose one client is its own process. */
  openPath?: (path: string) => Promise<Found>;
}

export async function openScratch(platform: Platform): Promise<Device> {
  return (await platform.openScratch?.()) ?? new MemoryDevice();
}
