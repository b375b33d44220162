import { finish } from '../../base/steps.ts';
import { contentOf } from '../../fs/content.ts';
import { isSameEntry } from '../../fs/diff.ts';
import { fileError } from '../../fs/file-error.ts';
import type { FileStat, FileSystem } from '../../fs/file-system.ts';
import { metadataOf } from '../../fs/metadata.ts';
import { putEntry } from '../../fs/put-entry.ts';
import { walk, type WalkEntry } from '../../fs/walk.ts';
import type { OverlayChange } from '../types.ts';
import { isHardLinked } from './base.ts';
import type { Layers } from './layers.ts';
import { byPath, outermostWhiteouts } from './recorded-changes.ts';

function deletedPaths({ base, delta, marks }: Layers): string[] {
  return outermostWhiteouts(delta, marks).filter((path) => base.lookup(path));
}

function upperEntries(layers: Layers): WalkEntry[] {
  const root = layers.upper('/');
  return [...(root ? [{ path: '/', stat: root }] : []), ...walk(layers.delta)];
}

/** `overlay` reads the layers. An entry that was copied up and differs only in its times is none. */
export function listChanges(layers: Layers, overlay: FileSystem): OverlayChange[] {
  const { files } = layers.base;
  const changes = deletedPaths(layers).map((path): OverlayChange => ({ path, kind: 'deleted' }));
  for (const { path, stat } of upperEntries(layers)) {
    const old = layers.base.lookup(path);
    const isSame =
      old &&
      (['mode', 'uid', 'gid'] as const).every((field) => old[field] === stat[field]) &&
      finish(isSameEntry(path, { files, stat: old }, { files: overlay, stat }));
    if (isSame) continue;
    changes.push({ path, kind: old ? 'changed' : 'added', type: stat.type, size: stat.size });
  }
  return changes.sort(byPath);
}

/** Comes before any change, since a base that is written in place cannot undo one. */
function checkFits(layers: Layers, entries: readonly WalkEntry[]): void {
  const { resizing, symlinks, specialFiles } = layers.base.files.capabilities;
  const fits = ({ path, stat: { type, size } }: WalkEntry): boolean => {
    if (type === 'symlink') return symlinks && resizing;
    if (type !== 'file' && type !== 'directory') return specialFiles && resizing;
    const old = resizing ? undefined : layers.base.lookup(path);
    return resizing || (old?.type === type && old.size === size);
  };
  const path =
    entries.find((entry) => !fits(entry))?.path ?? (resizing ? undefined : deletedPaths(layers)[0]);
  if (path !== undefined)
    throw fileError('ENOTSUP', 'commit', path, 'the base cannot hold this change');
}

/** Makes the base what the overlay shows. The delta then changes nothing, so this can be repeated. */
export function applyToBase(layers: Layers, overlay: FileSystem): void {
  const { base } = layers;
  const { files } = base;
  const entries = upperEntries(layers);
  const firstNames = new Map<number, string>();
  const canStay = (old: FileStat, stat: FileStat): boolean =>
    old.type === stat.type &&
    (stat.type === 'directory' || (stat.type === 'file' && !isHardLinked(old)));

  checkFits(layers, entries);
  for (const path of deletedPaths(layers)) files.rm(path, { recursive: true, force: true });
  for (const { path, stat } of entries) {
    const old = base.lookup(path);
    const first = files.capabilities.hardLinks ? firstNames.get(stat.ino) : undefined;
    const stays = old && first === undefined && canStay(old, stat);
    if (old && !stays) files.rm(path, { recursive: true });
    if (first !== undefined) files.link(first, path);
    else if (!stays) {
      putEntry(overlay, path, stat, files, path, stat.type === 'directory' ? {} : metadataOf(stat));
    } else if (stat.type === 'file') {
      files.writeFile(path, contentOf(overlay, path, stat.size));
      files.setMetadata(path, metadataOf(stat));
    }
    if (first === undefined && isHardLinked(stat)) firstNames.set(stat.ino, path);
  }
  // Last, since filling a directory changes its times, and its mode may forbid that.
  for (const { path, stat } of entries.toReversed()) {
    if (stat.type === 'directory') files.setMetadata(path, metadataOf(stat));
  }
}
