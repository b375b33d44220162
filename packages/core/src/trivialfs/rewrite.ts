import { runSteps, type Steps, type TaskOptions } from '../base/steps.ts';
import type { Device } from '../device/device.ts';
import { endOf } from '../fs/byte-range.ts';
import { fileError } from '../fs/file-error.ts';
import type { ByteSource } from '../fs/file-system.ts';
import type { ImageRecoverReport } from '../fs/image.ts';
import { isWithin } from '../fs/path.ts';
import { readCatalogue, type Catalogue, type CatalogueEntry } from './catalogue.ts';
import { whyUnfit } from './collect-files.ts';
import type { Extent } from './extents.ts';
import { DEFAULT_NAME } from './volume.ts';
import { writeVolume, type PlannedFile } from './write-volume.ts';

/** The most that is inferred, so that one file far into a volume does not pass for aligned. */
const MAX_KEPT_ALIGNMENT = 4096;

/** What cannot be done in place. */
export interface Edit {
  /** Plain, and known to be a file's, or free with no file among its parents, or to be removed. */
  path: string;
  /** Absent to remove the path and all below it. */
  content?: ByteSource;
}

/**
 * Copies every whole entry into an empty device, with the volume's UUID, label, keys and
 * alignment. Entries that overlapped get bytes of their own.
 */
export function rewriteTrivialFs(
  from: ByteSource,
  to: Device,
  options: TaskOptions & { name?: string; edit?: Edit } = {},
): Promise<ImageRecoverReport> {
  return runSteps(rewrite(from, to, options.name ?? DEFAULT_NAME, options.edit), options);
}

function* rewrite(
  from: ByteSource,
  to: Device,
  name: string,
  edit: Edit | undefined,
): Steps<ImageRecoverReport> {
  const catalogue = yield* readCatalogue(from, name);
  const byExtent = new Map<Extent, PlannedFile>();
  let visible = 0;
  for (const entry of catalogue.entries) {
    const { line, extent, state } = entry;
    if (!isKept(entry, from.size)) continue;
    if (edit && !edit.content && state === 'visible' && isWithin(`/${line.name}`, edit.path)) {
      continue;
    }
    const read = (into: Uint8Array, at: number): number => from.read(into, extent.offset + at);
    const file = byExtent.get(extent) ?? { names: [], content: { size: extent.size, read } };
    file.names.push(line.name);
    byExtent.set(extent, file);
    if (state === 'visible') visible++;
  }
  const files = [...byExtent.values()];
  if (edit?.content) {
    const replaced = byExtent.get(catalogue.tree.get(edit.path) as Extent);
    const fault = replaced ? undefined : whyUnfit(edit.path);
    if (fault !== undefined) throw fileError('EINVAL', 'writeFile', edit.path, fault);
    if (replaced) replaced.content = edit.content;
    else files.push({ names: [edit.path.slice(1)], content: edit.content });
    if (!replaced) visible++;
  }
  const { uuid, label, keys } = catalogue.metadata;
  const alignment = alignmentOf(catalogue);
  yield* writeVolume(to, { uuid: uuid.toLowerCase(), label, keys, alignment, files }, 'The target');
  return { files: visible, problems: catalogue.findings.list() };
}

function isKept({ extent, state }: CatalogueEntry, volumeBytes: number): boolean {
  // No reader ever sees a shadowed entry, and it must not surface when the one before it goes.
  if (state === 'shadowed') return false;
  // An empty hidden entry, such as `/EOFS`, only marks an offset of the old layout.
  return extent.size === 0 ? state !== 'hidden' : endOf(extent) <= volumeBytes;
}

function alignmentOf({ extents }: Catalogue): number {
  let alignment = extents.length > 0 ? MAX_KEPT_ALIGNMENT : 1;
  for (const { offset } of extents) while (offset % alignment > 0) alignment /= 2;
  return alignment;
}
