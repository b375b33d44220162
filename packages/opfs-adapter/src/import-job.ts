import type { Problem } from '@offshoot/core/base/problem.ts';
import type { TaskOptions } from '@offshoot/core/base/steps.ts';
import { openTurnStore } from '@offshoot/core/turns/index.ts';
import { copyStoreFolder, unpackArchive } from '@offshoot/core/workspace/archive.ts';
import { openBlob } from './blob-device.ts';
import { createMessagePause } from './pause.ts';
import { fillVacantPlace } from './stored-volume.ts';
import type { JobOf } from './worker-messages.ts';

/** Returns what opening the copy had to drop or rebuild. */
export function runImportJob(
  { place, source }: JobOf<'import-workspace'>,
  task: TaskOptions,
): Promise<Problem[]> {
  const options = { ...task, pause: createMessagePause() };
  return fillVacantPlace(place, task.signal, async (volume) => {
    if (source instanceof Blob) {
      await unpackArchive(openBlob(source), volume, options);
    } else {
      const files = source.map(({ path, file }) => ({ path, device: openBlob(file) }));
      await copyStoreFolder(files, volume, options);
    }
    // A store that does not open must not become a workspace.
    const store = await openTurnStore(volume, {});
    const { repairs } = store.info();
    store.close();
    return repairs;
  });
}
