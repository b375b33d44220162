import { hasCode } from '@offshoot/core/base/errors.ts';
import type { Volume } from '@offshoot/core/device/device.ts';
import { MemoryVolume } from '@offshoot/core/device/memory-volume.ts';
import { workspaceService } from '@offshoot/core/protocol/operations.ts';
import { serve } from '@offshoot/core/protocol/server.ts';
import { openTurnStore } from '@offshoot/core/turns/index.ts';
import { openWorkspaceHost } from '@offshoot/core/workspace/host.ts';
import { openBlob } from './blob-device.ts';
import { portOver } from './message-port.ts';
import { createMessagePause } from './pause.ts';
import type { Job } from './worker-messages.ts';
import { noSuchWorkspace, openOrFillVolume } from './workspace-volume.ts';

/** Opens the workspace and starts to answer its calls. */
export async function runServeJob({
  name,
  options: { create = true, fallback, lockTimeoutMs, ...storeOptions },
  port,
}: Extract<Job, { kind: 'serve-workspace' }>): Promise<void> {
  // Bad options or a lack of space show here, before a new workspace counts as existing.
  const createStore = async (empty: Volume): Promise<void> =>
    (await openTurnStore(empty, storeOptions)).close();
  const opening = openOrFillVolume(name, { create, lockTimeoutMs }, createStore);
  const volume = await opening.catch((error: unknown) => {
    // Any other failure means that there may be stored data, which an empty stand-in would hide.
    if (fallback !== 'memory' || !hasCode(error, 'ENOTSUP')) throw error;
    if (!create) throw noSuchWorkspace(name);
    return new MemoryVolume();
  });
  const host = await openWorkspaceHost(volume, {
    ...storeOptions,
    persistent: !(volume instanceof MemoryVolume),
    pause: createMessagePause(),
    openBlob,
  });
  serve(workspaceService(host), portOver(port));
}
