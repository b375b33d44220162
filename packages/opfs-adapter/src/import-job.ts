import { OffshootError } from '@offshoot/core/base/errors.ts';
import { cancellation, type TaskOptions } from '@offshoot/core/base/steps.ts';
import type { Volume } from '@offshoot/core/device/device.ts';
import { openTurnStore } from '@offshoot/core/turns/index.ts';
import { copyStoreFolder, unpackArchive } from '@offshoot/core/workspace/archive.ts';
import { openBlob } from './blob-device.ts';
import { attempt } from './browser-error.ts';
import { createMessagePause } from './pause.ts';
import type { Job } from './worker-messages.ts';
import { WorkspaceFolder } from './workspace-folder.ts';
import { createWorkspace, folderInWorker } from './workspace-volume.ts';

type ImportJob = Extract<Job, { kind: 'import-workspace' }>;

export function runImportJob({ name, source }: ImportJob, task: TaskOptions): Promise<void> {
  return attempt(`import the workspace ${JSON.stringify(name)}`, async () => {
    const folder = await folderInWorker(name);
    // Asked before the lock too, or a workspace that is open would be reported as locked.
    await checkVacant(folder, name);
    // This import may need the space that a killed one took.
    await Promise.all((await WorkspaceFolder.all()).map((other) => other.sweep()));
    const release = await folder.lock(name);
    try {
      await checkVacant(folder, name);
      await createWorkspace(folder, name, (volume) => fill(volume, source, task));
    } finally {
      await release();
    }
  });
}

async function checkVacant(folder: WorkspaceFolder, name: string): Promise<void> {
  if (!(await folder.find())) return;
  throw new OffshootError(
    'EEXIST',
    `There is a workspace named ${JSON.stringify(name)} already. Choose another name, or delete it.`,
  );
}

async function fill(volume: Volume, source: ImportJob['source'], task: TaskOptions): Promise<void> {
  const options = { ...task, pause: createMessagePause() };
  if (source instanceof Blob) {
    await unpackArchive(openBlob(source), volume, options);
  } else {
    const files = source.map(({ path, file }) => ({ path, device: openBlob(file) }));
    await copyStoreFolder(files, volume, options);
  }
  // A store that does not open must not become a workspace.
  (await openTurnStore(volume, {})).close();
  if (task.signal?.aborted) throw cancellation(task.signal);
}
