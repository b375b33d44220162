// Makes an image in an empty place. The caller closes the place, and removes it if the call fails.
import { OffshootError } from '../base/errors.ts';
import { runSteps } from '../base/steps.ts';
import type { AgentFsImage } from '../agentfs/types.ts';
import { copyBytes } from '../device/copy-bytes.ts';
import type { Device } from '../device/device.ts';
import type { CopyReport, FileSystem } from '../fs/file-system.ts';
import type { ImageRecoverReport } from '../fs/image.ts';
import type { Platform } from '../fs/platform.ts';
import type { CreateImageOptions, FilesSource, SourceOptions } from './api.ts';
import { formatModule, openImageEngine, recoverImage } from './formats.ts';
import { IMAGE_DEVICE, type ImagePlace } from './image-host.ts';
import { Opened } from './opened.ts';
import { openImageSource, withFiles } from './source.ts';

/** Builds a new image of some files, or of none. */
export async function buildImage(
  place: ImagePlace,
  platform: Platform,
  { format, from, onLoss, ...options }: CreateImageOptions,
): Promise<CopyReport> {
  if ((format as string) === 'tar') {
    throw new OffshootError('EINVAL', 'A tar cannot be changed. `export` writes one.');
  }
  const module = await formatModule(format);
  const device = await place.open(IMAGE_DEVICE, { create: true });
  const task = { ...options, pause: platform.pause };
  const build = (files?: FileSystem): Promise<CopyReport> => module.build(device, files, task);
  try {
    const report = await (from === undefined ? build() : withFiles(from, platform, task, build));
    for (const loss of report.losses) onLoss?.(loss);
    return report;
  } finally {
    device.close();
  }
}

/** Copies an image byte for byte, once it has opened. A database takes in its `-wal`. */
export async function copyImage(
  place: ImagePlace,
  platform: Platform,
  source: FilesSource,
  options: SourceOptions = {},
): Promise<void> {
  const opened = new Opened();
  try {
    const found = await openImageSource(source, platform, options, opened);
    const engine = opened.add(await openImageEngine(found.device, { ...found, readOnly: true }));
    const to = opened.add(await place.open(IMAGE_DEVICE, { create: true }));
    if (engine.format === 'agentfs' && found.wal) return (engine as AgentFsImage).copyTo(to);
    const steps = copyBytes([{ name: found.name, from: found.device, to }]);
    await runSteps(steps, { ...options, pause: platform.pause });
  } finally {
    opened.close();
  }
}

/** Copies what is whole in an image, which need not open. */
export async function recoverSource(
  source: FilesSource,
  to: Device,
  platform: Platform,
  options: SourceOptions,
): Promise<ImageRecoverReport> {
  const opened = new Opened();
  try {
    const { device, name, wal } = await openImageSource(source, platform, options, opened);
    const task = { ...options, pause: platform.pause, name, wal };
    return await recoverImage(device, to, task);
  } finally {
    opened.close();
  }
}
