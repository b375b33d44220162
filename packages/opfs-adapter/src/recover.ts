import { checkOptions } from '@offshoot/core/base/arguments.ts';
import type { TaskOptions } from '@offshoot/core/base/steps.ts';
import type { ImageRecoverReport } from '@offshoot/core/fs/image.ts';
import type { SourceOptions } from '@offshoot/core/inspect/api.ts';
import type { RecoverReport } from '@offshoot/core/turns/types.ts';
import { sourceOf } from './blob-source.ts';
import { placeOf } from './place.ts';
import { runInWorker } from './start-worker.ts';

/**
 * Copies all that is whole in the workspace `from` into a new one, with the same ids, and reports
 * the rest. `from` is left as it is. A name that is taken is `EEXIST`. If the call fails or is
 * cancelled, or the tab is killed, there is no new workspace.
 */
export async function recoverWorkspace(
  from: string,
  to: string,
  options: TaskOptions = {},
): Promise<RecoverReport> {
  checkOptions(options);
  const [source, place] = [placeOf('workspace', from), placeOf('workspace', to)];
  return await runInWorker({ kind: 'recover-workspace', from: source, place }, options);
}

/** The same for an image, which is given by its stored name or as bytes. */
export async function recoverImage(
  from: string | Blob | Uint8Array,
  to: string,
  options: SourceOptions = {},
): Promise<ImageRecoverReport> {
  checkOptions(options);
  const source = typeof from === 'string' ? placeOf('image', from) : sourceOf(from, options);
  return await runInWorker(
    { kind: 'recover-image', from: source, place: placeOf('image', to) },
    options,
  );
}
