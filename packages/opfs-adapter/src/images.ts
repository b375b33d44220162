import { checkFunction, checkOptions } from '@offshoot/core/base/arguments.ts';
import type { CopyReport } from '@offshoot/core/fs/file-system.ts';
import type { CreateImageOptions, Image, SourceOptions } from '@offshoot/core/inspect/api.ts';
import { createImageClient } from '@offshoot/core/protocol/image-client.ts';
import type { ClientPort } from '@offshoot/core/protocol/messages.ts';
import { asBlob, asBlobs, sourceOf } from './blob-source.ts';
import { connect } from './connect.ts';
import { disposable } from './disposable.ts';
import { checkOpenOptions } from './open-options.ts';
import { placeOf } from './place.ts';
import { runInWorker, startWorker } from './start-worker.ts';
import type { TabOptions } from './worker-messages.ts';

/**
 * Opens an image or a tar read-only, gzipped or not, whatever its name. A worker reads it in place
 * and by range. It needs no OPFS, and stores nothing.
 *
 * ```ts
 * const image = await inspectImage(event.dataTransfer.files[0]);
 * ```
 */
export async function inspectImage(
  source: Blob | Uint8Array,
  options: SourceOptions = {},
): Promise<Image> {
  const job = { kind: 'inspect-image', ...sourceOf(source, options) } as const;
  return clientOn((await startWorker(job, options)).port);
}

/** Opens a stored image for writing. Tabs share it as they do a workspace. */
export async function openImage(name: string, options: TabOptions = {}): Promise<Image> {
  const place = placeOf('image', name);
  checkOpenOptions(options);
  const { lockTimeoutMs, timeoutMs } = options;
  let isTcow = false;
  const port = await connect(place, { lockTimeoutMs, timeoutMs, create: false }, () => isTcow);
  const image = await clientOn(port);
  isTcow = image.format === 'tcow';
  return image;
}

/**
 * Stores a new image, empty or of the files in `from`, and opens it. A name that is taken is
 * `EEXIST`. If the call fails or is cancelled, or the tab is killed, there is no image.
 *
 * ```ts
 * const image = await createImage('notes', { format: 'tcow' });
 * ```
 */
export async function createImage(name: string, options: CreateImageOptions): Promise<Image> {
  const place = placeOf('image', name);
  checkOptions(options);
  const { format, label, from, wal, onLoss } = options;
  if (onLoss !== undefined) checkFunction('`onLoss`', onLoss);
  const image = {
    format,
    label,
    from: from === undefined ? undefined : asBlobs('`from`', from),
    wal: wal === undefined ? undefined : asBlob('`wal`', wal),
  };
  const { losses } = await runInWorker<CopyReport>({ kind: 'create-image', place, image }, options);
  for (const loss of losses) onLoss?.(loss);
  return openImage(name);
}

/** Stores a copy of an image, gzipped or not, and opens it. It fails as `createImage` does. */
export async function importImage(
  name: string,
  source: Blob | Uint8Array,
  options: SourceOptions = {},
): Promise<Image> {
  const place = placeOf('image', name);
  await runInWorker({ kind: 'import-image', place, ...sourceOf(source, options) }, options);
  return openImage(name);
}

async function clientOn(port: ClientPort): Promise<Image> {
  try {
    return disposable(await createImageClient(port));
  } catch (error) {
    await port.close();
    throw error;
  }
}
