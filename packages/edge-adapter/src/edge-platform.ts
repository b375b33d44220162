import type { Device } from '@offshoot/core/device/device.ts';
import { GuardedDevice } from '@offshoot/core/device/guarded-device.ts';
import { MemoryDevice } from '@offshoot/core/device/memory-device.ts';
import type { Platform } from '@offshoot/core/fs/platform.ts';
import { ObjectSql } from './object-sql.ts';
import { createDevice, removeDevice, removeVolume } from './object-volume.ts';
import { PagedDevice } from './paged-device.ts';
import type { ObjectStorage } from './runtime.ts';

const SCRATCH = 'offshoot.scratch';

export type EdgePlatform = Platform & Required<Pick<Platform, 'openScratch'>>;

/** One for each life of an object. Scratch goes to its storage, since its memory is small. */
export function edgePlatform(storage: ObjectStorage): EdgePlatform {
  const sql = new ObjectSql(storage);
  let count = 0;
  return {
    persistent: true,
    pause: () => new Promise((resolve) => setTimeout(resolve, 0)),
    openBlob: async (blob) => new MemoryDevice(new Uint8Array(await blob.arrayBuffer())),
    openScratch(): Promise<Device> {
      // An eviction may have left some behind.
      if (count++ === 0) removeVolume(sql, SCRATCH);
      const id = createDevice(sql, SCRATCH, String(count));
      const onClose = (): void => removeDevice(sql, id);
      return Promise.resolve(
        new GuardedDevice(new PagedDevice(sql, id), { name: 'A scratch file', onClose }),
      );
    },
  };
}
