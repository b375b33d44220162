import { checkOptions } from '@offshoot/core/base/arguments.ts';
import type { TaskOptions } from '@offshoot/core/base/steps.ts';
import type { ImageRecoverReport } from '@offshoot/core/fs/image.ts';
import type { SourceOptions } from '@offshoot/core/inspect/api.ts';
import { recoverSource } from '@offshoot/core/inspect/fill-image.ts';
import type { RecoverReport } from '@offshoot/core/turns/types.ts';
import { absolutePath, openVolume } from './folder-volume.ts';
import { createFile } from './new-file.ts';
import { createFolder } from './new-folder.ts';
import { localPlatform } from './platform.ts';
import { attempt } from './system-error.ts';

/**
 * Copies all that is whole in a damaged workspace into a missing or empty folder, with the same ids.
 * `from` is left as it is. If the call fails, is cancelled or is killed, so is `to`.
 */
export function recoverWorkspace(
  from: string,
  to: string,
  options: TaskOptions = {},
): Promise<RecoverReport> {
  return attempt(`recover ${from}`, async () => {
    checkOptions(options);
    const salvage = await import('@offshoot/core/workspace/salvage.ts');
    const source = await openVolume(from, { readOnly: true });
    try {
      return await createFolder(to, (volume) => salvage.recoverWorkspace(source, volume, options));
    } finally {
      await source.close();
    }
  });
}

/** Copies all that is whole in a damaged image, given by its path or bytes, into a new file. */
export async function recoverImage(
  from: Blob | Uint8Array | string,
  to: string,
  options: SourceOptions = {},
): Promise<ImageRecoverReport> {
  checkOptions(options);
  return await createFile(absolutePath(to), (device) =>
    recoverSource(from, device, localPlatform, options),
  );
}
