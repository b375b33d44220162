import { join } from 'node:path';
import { checkOptions } from '@offshoot/core/base/arguments.ts';
import { OffshootError } from '@offshoot/core/base/errors.ts';
import type { Problem } from '@offshoot/core/base/problem.ts';
import { cancellation, type TaskOptions } from '@offshoot/core/base/steps.ts';
import type { Device, Volume } from '@offshoot/core/device/device.ts';
import { MemoryDevice } from '@offshoot/core/device/memory-device.ts';
import { openTurnStore } from '@offshoot/core/turns/index.ts';
import { copyStoreFolder, unpackArchive } from '@offshoot/core/workspace/archive.ts';
import { WORKSPACE_FILE_NAMES } from '@offshoot/core/workspace/file-names.ts';
import { openDevice } from './file-device.ts';
import { filesUnder, kindOf } from './folders.ts';
import { createFolder } from './new-folder.ts';
import { pause } from './pause.ts';
import { openBlob } from './platform.ts';
import { attempt } from './system-error.ts';

/** An exported tar file as bytes or by its path, or the path of a store's folder. */
export type WorkspaceSource = Blob | Uint8Array | string;

/**
 * Makes a workspace at `path`, which must be missing or an empty folder, from an exported one or a
 * CXDB data folder. If the call fails, is cancelled or is killed, `path` stays as it was.
 * `repairs` is what the copy had to leave out or rebuild, such as a torn tail.
 */
export function importWorkspace(
  path: string,
  source: WorkspaceSource,
  options: TaskOptions = {},
): Promise<{ repairs: Problem[] }> {
  return attempt(`import into ${path}`, async () => {
    checkOptions(options);
    return createFolder(path, async (volume) => {
      await copyFrom(source, volume, options);
      const store = await openTurnStore(volume, {});
      const { repairs } = store.info();
      store.close();
      if (options.signal?.aborted) throw cancellation(options.signal);
      return { repairs };
    });
  });
}

async function copyFrom(source: unknown, into: Volume, task: TaskOptions): Promise<void> {
  const options = { ...task, pause };
  const files: { path: string; device: Device }[] = [];
  try {
    if (typeof source !== 'string' || (await kindOf(source)) !== 'folder') {
      const device = await openArchive(source);
      files.push({ path: '', device });
      await unpackArchive(device, into, options);
      return;
    }
    for await (const path of filesUnder(source)) {
      if (!WORKSPACE_FILE_NAMES.some((name) => `/${path}`.endsWith(`/${name}`))) continue;
      files.push({ path, device: await openDevice(join(source, path), { readOnly: true }) });
    }
    await copyStoreFolder(files, into, options);
  } finally {
    for (const { device } of files) device.close();
  }
}

function openArchive(source: unknown): Device | Promise<Device> {
  if (typeof source === 'string') return openDevice(source, { readOnly: true });
  if (source instanceof Uint8Array) return new MemoryDevice(source);
  if (source instanceof Blob) return openBlob(source);
  throw new OffshootError('EINVAL', 'A workspace is imported from a Blob, a Uint8Array or a path.');
}
