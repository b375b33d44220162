import { format, parse } from 'node:path';
import { runSteps } from '@offshoot/core/base/steps.ts';
import { copyBytes } from '@offshoot/core/device/copy-bytes.ts';
import type { Device } from '@offshoot/core/device/device.ts';
import { keptOpen } from '@offshoot/core/device/kept-open.ts';
import type { ImageCompactReport, ImageEngine } from '@offshoot/core/fs/image.ts';
import { createFile } from '../../new-file.ts';
import { openScratch } from '../../platform.ts';
import { atMostOneOf, noneOf, textOption, type Given } from '../command.ts';
import type { Outcome } from '../formats/format.ts';
import type { Terminal } from '../terminal.ts';
import { sizeChange } from '../wording.ts';
import { withEngine, withImage, type ImageFile } from './image-file.ts';
import { is, lacking } from './kinds.ts';

/** Compacting a TCOW image ends its history, so by default it goes to a new file. */
export async function compactImage(
  file: ImageFile,
  given: Given,
  terminal: Terminal,
): Promise<Outcome> {
  atMostOneOf(given, 'output', 'in-place');
  noneOf(given, ['drop-left-branches'], 'is for stores alone');
  const { name } = file;
  const dryRun = given['dry-run'] === true;
  let output = textOption(given, 'output');
  const copied = await withEngine(file, (image) => {
    if (!image.compact) throw lacking(name, image.format, 'history to compact');
    if (is(image, 'tcow') && !given['in-place']) output ??= compactedName(file);
    const copy = (to: Device): Promise<ImageCompactReport> =>
      compactCopy(image, file, to, terminal);
    if (!dryRun) return output === undefined ? undefined : createFile(output, copy);
    if (!is(image, 'tcow')) return withScratch(copy);
    const { sizeBytes, reclaimableBytes } = image.info();
    return { bytesBefore: sizeBytes, bytesAfter: sizeBytes - reclaimableBytes };
  });
  const report =
    copied ?? (await withImage(name, 'write', terminal, (image) => compact(image, name, terminal)));
  const sizes = sizeChange(report);
  const where = output === undefined ? 'in place' : `into ${output}`;
  return {
    json: { ...report, output: output ?? name },
    lines: [`${dryRun ? 'Would compact' : 'Compacted'} ${name} ${where}: ${sizes}.`],
  };
}

function compactedName({ name: path, isGzipped }: ImageFile): string {
  const { dir, name, ext } = parse(isGzipped ? path.replace(/\.gz$/, '') : path);
  return format({ dir, name: `${name}.compacted`, ext });
}

function compact(
  image: ImageEngine,
  name: string,
  terminal: Terminal,
): Promise<ImageCompactReport> {
  if (image.compact) return image.compact(terminal.task);
  throw lacking(name, image.format, 'history to compact');
}

async function compactCopy(
  image: ImageEngine,
  file: ImageFile,
  to: Device,
  terminal: Terminal,
): Promise<ImageCompactReport> {
  if (is(image, 'tcow')) return image.compactInto(to, terminal.task);
  if (is(image, 'agentfs')) image.copyTo(to);
  else await runSteps(copyBytes([{ name: file.name, from: file.device, to }]), terminal.task);
  await withScratch((wal) =>
    withEngine({ ...file, device: to, wal, readOnly: false }, (copy) =>
      compact(copy, file.name, terminal),
    ),
  );
  return { bytesBefore: file.device.size + (file.wal?.size ?? 0), bytesAfter: to.size };
}

async function withScratch<T>(use: (device: Device) => Promise<T>): Promise<T> {
  const scratch = await openScratch();
  return use(keptOpen(scratch)).finally(() => scratch.close());
}
