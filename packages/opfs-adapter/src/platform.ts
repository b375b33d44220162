import type { Platform } from '@offshoot/core/fs/platform.ts';
import { openBlob } from './blob-device.ts';
import { createMessagePause } from './pause.ts';
import { openScratch } from './scratch.ts';

/** What a host gets of a browser's worker. */
export function workerPlatform(persistent: boolean): Platform {
  return { persistent, pause: createMessagePause(), openBlob, openScratch };
}
