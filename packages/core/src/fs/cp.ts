import { contentOf } from './content.ts';
import { checkIsFile } from './driver-reader.ts';
import { fileError } from './file-error.ts';
import type { FileStat, FileSystem } from './file-system.ts';
import type { CpOptions } from './files.ts';
import { lookUp } from './lookup.ts';
import { isWithin, joinPath, nameOf, normalizePath, parentOf } from './path.ts';
import { putEntry } from './put-entry.ts';
import { boundedList, checkRepeats, countRepeats } from './repeats.ts';

/** `only` has the paths that the caller's filter took. */
export type CpChoices = Omit<CpOptions, 'filter'> & { only?: string[] };

/** Node's `copyFile`, which follows symlinks on both sides. */
export function copyFile(files: FileSystem, from: string, to: string, exclusive: boolean): void {
  const stat = files.stat(from);
  checkIsFile('copyFile', from, stat);
  if (!exclusive && lookUp(files, to, 'stat')?.ino === stat.ino) return;
  files.batch(() => {
    files.writeFile(to, contentOf(files, from, stat.size), { exclusive, mode: stat.mode });
    if (files.stat(to).mode !== stat.mode)
      files.setMetadata(files.realpath(to), { mode: stat.mode });
  });
}

/** Node's `cp`, as one commit. */
export function cp(files: FileSystem, source: string, target: string, choices: CpChoices): void {
  const only = choices.only && new Set(choices.only);
  const statOf = (path: string): FileStat =>
    choices.dereference ? files.stat(path) : files.lstat(path);

  function copy(from: string, to: string): void {
    if (only && !only.has(from)) return;
    const [stat, existing] = [
      statOf(from),
      lookUp(files, to, choices.dereference ? 'stat' : 'lstat'),
    ];
    const isDirectory = stat.type === 'directory';
    if (existing?.ino === stat.ino) throw fileError('EINVAL', 'cp', to, 'it is the source itself');
    if (isDirectory && !choices.recursive) throw fileError('EISDIR', 'cp', from);
    if (existing && isDirectory !== (existing.type === 'directory')) {
      throw fileError(isDirectory ? 'ENOTDIR' : 'EISDIR', 'cp', to);
    }
    if (isDirectory) return copyDirectory(from, to, stat, !existing);
    if (existing && choices.force === false) {
      if (choices.errorOnExist) throw fileError('EEXIST', 'cp', to);
      return;
    }
    if (files.exists(to)) files.unlink(to);
    const { mode, atimeMs, mtimeMs } = stat;
    putEntry(files, from, stat, files, to, {
      mode,
      ...(choices.preserveTimestamps && { atimeMs, mtimeMs }),
    });
  }

  function copyDirectory(from: string, to: string, { mode }: FileStat, isNew: boolean): void {
    const names = files.readdir(from);
    if (isWithin(placeOf(files, to), files.realpath(from))) {
      throw fileError('EINVAL', 'cp', to, 'a directory cannot be copied into itself');
    }
    if (isNew) files.mkdir(to);
    for (const name of names)
      copy(`${from}/${name}`.replace(/\/+/g, '/'), `${to}/${name}`.replace(/\/+/g, '/'));
    if (isNew) files.setMetadata(to, { mode });
  }

  if (only?.size === 0) return;
  files.batch(() => {
    const isWholeTree = statOf(source).type === 'directory' && choices.recursive && !only;
    if (isWholeTree) checkRepeats(files.countRepeats?.(source) ?? 0, source);
    if (isWholeTree && choices.dereference) checkLinkedRepeats(files, source);
    const parent = parentOf(normalizePath(target));
    if (!files.exists(parent)) files.mkdir(parent, { recursive: true });
    copy(source, target);
  });
}

/** Followed, two links in each of 30 directories stand for 2^30 entries. */
function checkLinkedRepeats(files: FileSystem, source: string): void {
  const list = boundedList(files, '/');
  const repeats = countRepeats(files.realpath(source), (directory) => {
    const entries = list(directory);
    const below = entries
      .filter(({ type }) => type === 'directory' || type === 'symlink')
      .map(({ name }) => joinPath(directory, name))
      .filter((path) => lookUp(files, path, 'stat')?.type === 'directory');
    return { entries: entries.length, below: below.map((path) => files.realpath(path)) };
  });
  if (repeats === Infinity) throw fileError('ELOOP', 'cp', source);
  checkRepeats(repeats, source);
}

/** The real path of what is, or will be, at a path whose parent is there. */
function placeOf(files: FileSystem, path: string): string {
  if (files.exists(path)) return files.realpath(path);
  const plain = normalizePath(path);
  return joinPath(files.realpath(parentOf(plain)), nameOf(plain));
}
