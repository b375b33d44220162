import { hasCode } from '@offshoot/core/base/errors.ts';
import type { Volume } from '@offshoot/core/device/device.ts';
import { MemoryVolume } from '@offshoot/core/device/memory-volume.ts';
import { workspaceService } from '@offshoot/core/protocol/operations.ts';
import { DEFAULT_TIMEOUT_MS } from '@offshoot/core/protocol/reconnect.ts';
import { serve } from '@offshoot/core/protocol/server.ts';
import type { Service } from '@offshoot/core/protocol/service.ts';
import { openTurnStore } from '@offshoot/core/turns/index.ts';
import type { StoreOptions } from '@offshoot/core/turns/types.ts';
import { openWorkspaceHost, type WorkspaceHost } from '@offshoot/core/workspace/host.ts';
import { Ownership } from './ownership.ts';
import { pagePort } from './page-port.ts';
import { workerPlatform } from './platform.ts';
import { folderInWorker, noSuchPlace, openOrFillVolume } from './stored-volume.ts';
import type { JobOf } from './worker-messages.ts';

/** Opens the place and starts to answer its calls, unless another worker does. Returns which. */
export async function runServeJob(job: JobOf<'serve'>): Promise<boolean> {
  const { place, options } = job;
  const { create = true, fallback, lockTimeoutMs, timeoutMs, ...storeOptions } = options;
  try {
    await folderInWorker(place);
  } catch (error) {
    // Any other failure means that there may be stored data, which an empty stand-in would hide.
    if (fallback !== 'memory' || !hasCode(error, 'ENOTSUP')) throw error;
    if (!create) throw noSuchPlace(place);
    serve(await openWorkspaceService(new MemoryVolume(), storeOptions), pagePort);
    return true;
  }
  const ownership = await Ownership.claim(place, timeoutMs ?? DEFAULT_TIMEOUT_MS);
  if (!ownership) return false;
  // Bad options or a lack of space show here, before a new workspace counts as existing.
  const createStore = async (empty: Volume): Promise<void> =>
    (await openTurnStore(empty, storeOptions)).close();
  const volume = await openOrFillVolume(place, { create, lockTimeoutMs }, createStore);
  if (place.kind === 'image')
    await (await import('./image-jobs.ts')).serveImage(job, volume, ownership);
  else ownership.serve(await openWorkspaceService(volume, storeOptions), pagePort);
  return true;
}

async function openWorkspaceService(
  volume: Volume,
  options: StoreOptions,
): Promise<Service<WorkspaceHost>> {
  const platform = workerPlatform(!(volume instanceof MemoryVolume));
  return workspaceService(await openWorkspaceHost(volume, { ...options, ...platform }));
}
