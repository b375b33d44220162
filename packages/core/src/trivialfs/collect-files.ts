import { NO_BYTES } from '../base/bytes.ts';
import { hasCode } from '../base/errors.ts';
import { MAX_PATH_BYTES } from '../base/limits.ts';
import type { Steps } from '../base/steps.ts';
import { contentOf } from '../fs/content.ts';
import type { ByteSource, FileStat, FileSystem, Loss } from '../fs/file-system.ts';
import { altered, skipped } from '../fs/losses.ts';
import { isTooLong, joinPath } from '../fs/path.ts';
import { MAX_METADATA_BYTES, metadataTooLong } from './line-reader.ts';
import { MAX_DIRECTORIES, tooManyDirectories } from './name-tree.ts';
import { padded } from './padding.ts';
import type { PlannedFile } from './write-volume.ts';

const KEEP = '.keep';

/** Why a path cannot be in a new volume, if it cannot. */
export function whyUnfit(path: string): string | undefined {
  // eslint-disable-next-line no-control-regex
  if (/[\0-\x1f]/.test(path)) return 'TrivialFS takes no control character in a name';
  return isTooLong(path) ? `a path may have ${MAX_PATH_BYTES} bytes at most` : undefined;
}

/** Turns a tree into the flat list of files that a volume can hold. */
export class FileCollector {
  readonly losses: Loss[] = [];
  /** By inode where the source has hard links, and otherwise by real path. */
  readonly #files = new Map<number | string, PlannedFile>();
  /** The real paths of the directories being visited, to which a symlink would make a loop. */
  readonly #visiting = new Set<string>();
  readonly #source: FileSystem;
  readonly #name: string;
  readonly #keepEmptyDirectories: boolean;
  #names = 0;
  #directories = 0;
  #visited = 0;
  #visitedLength = 0;

  constructor(source: FileSystem, name: string, keepEmptyDirectories: boolean) {
    this.#source = source;
    this.#name = name;
    this.#keepEmptyDirectories = keepEmptyDirectories;
  }

  /** The names and directories that the volume will have. */
  get entries(): number {
    return this.#names + this.#directories;
  }

  *collect(): Steps<PlannedFile[]> {
    yield* this.#visitDirectory('/', '/');
    return [...this.#files.values()];
  }

  /** `path` is the place in the volume, and `real` that in the source. A symlink parts the two. */
  *#visitDirectory(path: string, real: string): Steps<void> {
    const namesBefore = this.#names;
    this.#visiting.add(real);
    for (const entry of this.#source.list(real)) {
      const child = joinPath(path, entry.name);
      // Symlinks to directories can multiply a small tree without end.
      this.#visitedLength += child.length;
      if (this.#visitedLength > MAX_METADATA_BYTES) throw metadataTooLong(this.#name);
      yield { phase: 'Listing the files', done: ++this.#visited, total: 0 };
      const found = this.#resolve(child, joinPath(real, entry.name), entry);
      if (found?.stat.type === 'directory') yield* this.#visitDirectory(child, found.real);
      else if (found) this.#addFile(child, found.real, found.stat);
    }
    this.#visiting.delete(real);
    if (path === '/') return;
    const keep = joinPath(path, KEEP);
    if (this.#names === namesBefore && this.#keepEmptyDirectories && !isTooLong(keep)) {
      this.#addName(`${keep}/`, keep, padded(NO_BYTES, 0, 0));
    }
    if (this.#names === namesBefore) this.#skip(path, 'TrivialFS has no empty directories');
    else if (++this.#directories > MAX_DIRECTORIES) throw tooManyDirectories(this.#name);
  }

  /** The file or directory that an entry stands for, unless it must be skipped. */
  #resolve(path: string, real: string, stat: FileStat): Target | undefined {
    const target = stat.type === 'symlink' ? this.#follow(real) : { real, stat };
    const fault = whyUnfit(path) ?? this.#whyUnusable(target);
    if (fault !== undefined) {
      this.#skip(path, fault);
      return undefined;
    }
    if (stat.type === 'symlink') {
      const form = target?.stat.type === 'file' ? 'a hard link' : 'a directory of hard links';
      this.losses.push(altered(path, `is a symlink, and became ${form}`));
    }
    return target;
  }

  #follow(link: string): Target | undefined {
    try {
      const real = this.#source.realpath(link);
      return { real, stat: this.#source.lstat(real) };
    } catch (error) {
      if (hasCode(error, 'ENOENT', 'ENOTDIR', 'ELOOP', 'ENAMETOOLONG')) return undefined;
      throw error;
    }
  }

  #whyUnusable(target: Target | undefined): string | undefined {
    if (!target) return 'the symlink leads to nothing among the files';
    if (this.#visiting.has(target.real)) return 'it leads back to a directory that holds it';
    const { type } = target.stat;
    return type === 'file' || type === 'directory' ? undefined : `TrivialFS cannot hold a ${type}`;
  }

  #addFile(path: string, real: string, { ino, nlink, size }: FileStat): void {
    this.#addName(nlink > 1 ? ino : real, path, contentOf(this.#source, real, size));
  }

  #addName(key: number | string, path: string, content: ByteSource): void {
    const file = this.#files.get(key) ?? { names: [], content };
    file.names.push(path.slice(1));
    this.#files.set(key, file);
    this.#names++;
  }

  #skip(path: string, reason: string): void {
    this.losses.push(skipped(path, reason));
  }
}

interface Target {
  real: string;
  stat: FileStat;
}
