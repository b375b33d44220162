import { OffshootError } from '@offshoot/core/base/errors.ts';
import { cancellation, type TaskOptions } from '@offshoot/core/base/steps.ts';
import { startWorker } from './start-worker.ts';
import type { FolderFile } from './worker-messages.ts';
import { checkWorkspaceName } from './workspace-folder.ts';

/** An exported tar file, or the files of a store's folder. */
export type WorkspaceSource = Blob | Uint8Array | readonly FolderFile[];

/**
 * Makes a new workspace from an exported one or a CXDB data folder. A name that is taken is
 * `EEXIST`. If the call fails or is cancelled, or the tab is killed, there is no workspace.
 */
export async function importWorkspace(
  name: string,
  source: WorkspaceSource,
  options: TaskOptions = {},
): Promise<void> {
  checkWorkspaceName(name);
  if (options.signal?.aborted) throw cancellation(options.signal);
  const job = { kind: 'import-workspace', name, source: asBlobs(source) } as const;
  (await startWorker(job, options)).stop();
}

function asBlobs(source: unknown): Blob | readonly FolderFile[] {
  if (source instanceof Blob) return source;
  if (source instanceof Uint8Array) return new Blob([source as Uint8Array<ArrayBuffer>]);
  if (Array.isArray(source) && source.every(isFolderFile)) {
    return source.map(({ path, file }) => ({ path, file }));
  }
  throw new OffshootError(
    'EINVAL',
    'A workspace is imported from a Blob, a Uint8Array, or an array of { path, file }.',
  );
}

function isFolderFile(entry: Partial<FolderFile> | undefined): entry is FolderFile {
  return typeof entry?.path === 'string' && entry.file instanceof Blob;
}
