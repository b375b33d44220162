import { randomUUID } from 'node:crypto';
import { unlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Device } from '@offshoot/core/device/device.ts';
import { GuardedDevice } from '@offshoot/core/device/guarded-device.ts';
import { MemoryDevice } from '@offshoot/core/device/memory-device.ts';
import type { Found, Platform } from '@offshoot/core/fs/platform.ts';
import { openDevice } from './file-device.ts';
import { openFolder } from './folder-file-system.ts';
import { kindOf } from './folders.ts';
import { pause } from './pause.ts';
import { RawFile } from './raw-file.ts';
import { attempt } from './system-error.ts';

/** For a host with remote clients, who must not name the paths of this machine. */
export const servedPlatform: Platform = { persistent: true, pause, openBlob, openScratch };

/** For a host whose one client is this process. */
export const localPlatform: Platform = { ...servedPlatform, openPath };

/** Node cannot read a `Blob` synchronously, so this loads all of it. */
export function openBlob(blob: Blob): Promise<Device> {
  return attempt('read the blob', async () => {
    return new MemoryDevice(new Uint8Array(await blob.arrayBuffer()));
  });
}

/** The name is removed at once, so even a killed process leaves nothing behind. */
export function openScratch(): Promise<Device> {
  return attempt('make a scratch file', () => {
    const path = join(tmpdir(), `offshoot-${randomUUID()}`);
    const file = new RawFile(path, { readOnly: false, create: true });
    unlinkSync(path);
    return Promise.resolve(new GuardedDevice(file, { name: 'A scratch file' }));
  });
}

function openPath(path: string): Promise<Found> {
  return attempt(`open ${path}`, async () => {
    if ((await kindOf(path)) === 'folder')
      return { folder: await openFolder(path, { readOnly: true }) };
    const file = await openDevice(path, { readOnly: true });
    try {
      if ((await kindOf(`${path}-wal`)) !== 'file') return { file };
      return { file, wal: await openDevice(`${path}-wal`, { readOnly: true }) };
    } catch (error) {
      file.close();
      throw error;
    }
  });
}
