import { checkOptions } from '@offshoot/core/base/arguments.ts';
import type { Problem } from '@offshoot/core/base/problem.ts';
import type { TaskOptions } from '@offshoot/core/base/steps.ts';
import type { FolderFile } from '@offshoot/core/inspect/api.ts';
import { asBlobs } from './blob-source.ts';
import { placeOf } from './place.ts';
import { runInWorker } from './start-worker.ts';

/** An exported tar file, or the files of a store's folder. */
export type WorkspaceSource = Blob | Uint8Array | readonly FolderFile[];

/**
 * Makes a new workspace from an exported one or a CXDB data folder. `repairs` is what had to be
 * dropped or rebuilt, such as a torn tail. A name that is taken is `EEXIST`. If the call fails or is
 * cancelled, or the tab is killed, there is no workspace.
 */
export async function importWorkspace(
  name: string,
  source: WorkspaceSource,
  options: TaskOptions = {},
): Promise<{ repairs: Problem[] }> {
  const place = placeOf('workspace', name);
  checkOptions(options);
  const job = { kind: 'import-workspace', place, source: asBlobs('The source', source) } as const;
  return { repairs: await runInWorker<Problem[]>(job, options) };
}
