// Loaded on demand, so that a workspace's worker does not download it.
import type { TaskOptions } from '@offshoot/core/base/steps.ts';
import type { Volume } from '@offshoot/core/device/device.ts';
import type { CopyReport } from '@offshoot/core/fs/file-system.ts';
import { buildImage, copyImage } from '@offshoot/core/inspect/fill-image.ts';
import { inspectSource, openImageHost } from '@offshoot/core/inspect/image-host.ts';
import { imageService } from '@offshoot/core/protocol/image-operations.ts';
import { serve } from '@offshoot/core/protocol/server.ts';
import type { Ownership } from './ownership.ts';
import { pagePort } from './page-port.ts';
import { workerPlatform } from './platform.ts';
import { fillVacantPlace } from './stored-volume.ts';
import type { JobOf } from './worker-messages.ts';

export async function serveImage(
  { place }: JobOf<'serve'>,
  volume: Volume,
  ownership: Ownership,
): Promise<void> {
  const host = await openImageHost(volume, workerPlatform(true), { name: place.name });
  // Closing flushes, in whichever tab.
  const flush = host.engine.readOnly ? undefined : () => host.flush();
  ownership.serve(imageService(host), pagePort, flush);
}

export async function inspect(
  { source, wal }: JobOf<'inspect-image'>,
  task: TaskOptions,
): Promise<void> {
  const host = await inspectSource(source, workerPlatform(false), { ...task, wal });
  serve(imageService(host), pagePort);
}

export function create(
  { place, image }: JobOf<'create-image'>,
  task: TaskOptions,
): Promise<CopyReport> {
  return fillVacantPlace(place, task.signal, (volume) =>
    buildImage(volume, workerPlatform(true), { ...image, ...task }),
  );
}

export function copy(
  { place, source, wal }: JobOf<'import-image'>,
  task: TaskOptions,
): Promise<void> {
  return fillVacantPlace(place, task.signal, (volume) =>
    copyImage(volume, workerPlatform(true), source, { ...task, wal }),
  );
}
