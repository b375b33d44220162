import type { Device } from '@offshoot/core/device/device.ts';
import type { Platform } from '@offshoot/core/fs/platform.ts';
import { openBlob } from './blob-device.ts';
import { createMessagePause } from './pause.ts';
import { openScratch } from './scratch.ts';

/** A page's new blob is still on its way to the browser, and a synchronous read would wait for it. */
async function openArrivedBlob(blob: Blob): Promise<Device> {
  // The device's own read reports a failure, with the file's name.
  await blob
    .slice(-1)
    .arrayBuffer()
    .catch(() => undefined);
  return openBlob(blob);
}

/** What a host gets of a browser's worker. */
export function workerPlatform(persistent: boolean): Platform {
  return { persistent, pause: createMessagePause(), openBlob: openArrivedBlob, openScratch };
}
