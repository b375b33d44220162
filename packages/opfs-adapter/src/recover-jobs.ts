import type { TaskOptions } from '@offshoot/core/base/steps.ts';
import type { Device, Volume } from '@offshoot/core/device/device.ts';
import type { ImageRecoverReport } from '@offshoot/core/fs/image.ts';
import { recoverSource } from '@offshoot/core/inspect/fill-image.ts';
import { recoverImage } from '@offshoot/core/inspect/formats.ts';
import { IMAGE_DEVICE, WAL_DEVICE } from '@offshoot/core/inspect/image-host.ts';
import type { RecoverReport } from '@offshoot/core/turns/types.ts';
import { recoverWorkspace } from '@offshoot/core/workspace/salvage.ts';
import { createMessagePause } from './pause.ts';
import type { Place } from './place.ts';
import { workerPlatform } from './platform.ts';
import { fillVacantPlace, openOrFillVolume } from './stored-volume.ts';
import type { JobOf } from './worker-messages.ts';

async function reading<T>(place: Place, use: (volume: Volume) => Promise<T>): Promise<T> {
  const volume = await openOrFillVolume(place, { readOnly: true });
  return use(volume).finally(() => volume.close());
}

export function workspace(
  { from, place }: JobOf<'recover-workspace'>,
  task: TaskOptions,
): Promise<RecoverReport> {
  const options = { ...task, pause: createMessagePause() };
  return reading(from, (source) =>
    fillVacantPlace(place, task.signal, (volume) => recoverWorkspace(source, volume, options)),
  );
}

export function image(
  { from, place }: JobOf<'recover-image'>,
  task: TaskOptions,
): Promise<ImageRecoverReport> {
  const platform = workerPlatform(true);
  const fill = (
    recover: (to: Device) => Promise<ImageRecoverReport>,
  ): Promise<ImageRecoverReport> =>
    fillVacantPlace(place, task.signal, async (volume) =>
      recover(await volume.open(IMAGE_DEVICE, { create: true })),
    );
  if ('source' in from)
    return fill((to) => recoverSource(from.source, to, platform, { ...task, wal: from.wal }));
  return reading(from, async (source) => {
    const device = await source.open(IMAGE_DEVICE);
    const wal = (await source.list()).includes(WAL_DEVICE)
      ? await source.open(WAL_DEVICE)
      : undefined;
    const options = { ...task, pause: platform.pause, name: from.name, wal };
    return fill((to) => recoverImage(device, to, options));
  });
}
