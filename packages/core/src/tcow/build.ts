import { shortText } from '../base/arguments.ts';
import { quoted } from '../base/quoted.ts';
import type { Steps } from '../base/steps.ts';
import type { Sha256Codecs } from '../codec/sha256.ts';
import type { Device } from '../device/device.ts';
import { contentOf } from '../fs/content.ts';
import type { CopyReport, FileStat, FileSystem } from '../fs/file-system.ts';
import { joinPath } from '../fs/path.ts';
import { boundedList } from '../fs/repeats.ts';
import { trailerWith } from './commit.ts';
import { wholeExtents } from './extents.ts';
import { newInode, wholeSeconds, type Inode } from './inode.ts';
import { header } from './layout.ts';
import { refusalOf } from './names.ts';
import { planTree } from './plan-layer.ts';
import type { LayerRecord, Trailer } from './trailer.ts';
import { Tree } from './tree.ts';
import { writeImage } from './write-image.ts';
import { writeLayer } from './write-layer.ts';

/** Fills an empty device with an image whose one layer holds `tree`. */
export function* writeTree(
  device: Device,
  name: string,
  tree: Tree,
  { label, unknown }: Pick<Trailer, 'label' | 'unknown'>,
  codecs: Sha256Codecs,
): Steps<void> {
  const plan = yield* planTree(tree);
  function* fill(): Steps<Trailer> {
    const trailer = trailerWith({ label, unknown }, [], [plan], header.size, label ?? '');
    const digest = yield* writeLayer(device.write.bind(device), plan, header.size, codecs);
    (trailer.layers[0] as LayerRecord).digest = digest;
    return trailer;
  }
  yield* writeImage(device, name, fill());
}

export function* build(
  device: Device,
  files: FileSystem | undefined,
  name: string,
  label: string,
  codecs: Sha256Codecs,
): Steps<CopyReport> {
  shortText('`label`', label);
  const tree = new Tree();
  const report: CopyReport = { entries: 0, bytes: 0, losses: [] };
  if (files) yield* collect(files, tree, report);
  yield* writeTree(device, name, tree, { label: label || null }, codecs);
  return report;
}

/** Fills a tree whose content is still read from `files`. */
function* collect(files: FileSystem, tree: Tree, report: CopyReport): Steps<void> {
  const linked = new Map<number, Inode>();
  const directories = ['/'];
  const list = boundedList(files, '/');
  for (const [done, directory] of directories.entries()) {
    for (const entry of list(directory)) {
      const path = joinPath(directory, entry.name);
      const { type, ino, nlink } = entry;
      const refusal = refusalOf(path)?.cause;
      if (type === 'socket' || refusal !== undefined) {
        const message = `${quoted(path)} is left out: ${refusal ?? 'a tar holds no sockets'}.`;
        report.losses.push({ path, kind: 'skipped', message });
        continue;
      }
      const isLinked = type !== 'directory' && nlink > 1;
      let inode = isLinked ? linked.get(ino) : undefined;
      if (!inode && type === 'file') report.bytes += entry.size;
      inode ??= inodeOf(files, path, { ...entry, type }, tree.newIno());
      if (isLinked) linked.set(ino, inode);
      if (type === 'directory') directories.push(path);
      tree.set(path, { inode, layerId: 0 });
      report.entries++;
    }
    yield { phase: 'Listing the files', done, total: directories.length };
  }
}

function inodeOf(
  files: FileSystem,
  path: string,
  stat: FileStat & Pick<Inode, 'type'>,
  ino: number,
): Inode {
  const source = contentOf(files, path, stat.size);
  return newInode(ino, {
    ...stat,
    mtimeMs: wholeSeconds(stat.mtimeMs),
    target: stat.type === 'symlink' ? files.readlink(path) : '',
    extents: wholeExtents(source, 0, stat.type === 'file' ? stat.size : 0),
  });
}
