import { equalBytes } from '../base/bytes.ts';
import { KIB } from '../base/limits.ts';
import type { Steps } from '../base/steps.ts';
import { contentOf, piecesOf } from './content.ts';
import type { FileChange, FileStat, FileSystem } from './file-system.ts';
import { checkPath, compareNames, joinPath, normalizePath } from './path.ts';
import { checkRepeats, whenLong } from './repeats.ts';

const PIECE_BYTES = 256 * KIB;
const PHASE = 'Comparing the files';

/** One side of a comparison. */
export interface Side {
  files: FileSystem;
  stat: FileStat;
}

/**
 * What turns `before` into `after`, in the order of the paths' bytes. An entry has changed if its
 * type, content, target, mode or owner has; times do not count. A missing tree is an empty one.
 */
export function* diffTrees(
  before: FileSystem | undefined,
  after: FileSystem | undefined,
  directory = '/',
): Steps<FileChange[]> {
  const changes: FileChange[] = [];
  const top = normalizePath(checkPath(directory));
  const count = whenLong(() => {
    for (const files of [before, after]) checkRepeats(files?.countRepeats?.(top) ?? 0, top);
  });
  const ahead = [{ parent: top, from: before, to: after }];
  let done = 0;
  for (let next = ahead.pop(); next; next = ahead.pop()) {
    const [olds, news] = [sidesOf(next.from, next.parent), sidesOf(next.to, next.parent)];
    count(olds.size + news.size);
    for (const name of new Set([...olds.keys(), ...news.keys()])) {
      const path = joinPath(next.parent, name);
      const [old, now] = [olds.get(name), news.get(name)];
      if (old && now) {
        const isSame = yield* isSameEntry(path, old, now);
        if (!isSame) changes.push({ path, kind: 'changed', before: old.stat, after: now.stat });
      } else if (old) changes.push({ path, kind: 'deleted', before: old.stat });
      else if (now) changes.push({ path, kind: 'added', after: now.stat });
      const [from, to] = [old, now].map((side) =>
        side?.stat.type === 'directory' ? side.files : undefined,
      );
      if (from ?? to) ahead.push({ parent: path, from, to });
      yield { phase: PHASE, done: ++done, total: 0 };
    }
  }
  return changes.sort((a, b) => compareNames(a.path, b.path));
}

function sidesOf(files: FileSystem | undefined, directory: string): Map<string, Side> {
  return new Map(files?.list(directory).map(({ name, ...stat }) => [name, { files, stat }]));
}

/** Two directories are the same, whatever they hold. A field counts if both formats keep it. */
export function* isSameEntry(path: string, a: Side, b: Side): Steps<boolean> {
  const bothKeep = (field: 'modes' | 'owners'): boolean =>
    a.files.capabilities[field] && b.files.capabilities[field];
  if (a.stat.type !== b.stat.type) return false;
  if (a.stat.type === 'directory') return true;
  if (bothKeep('modes') && a.stat.type !== 'symlink' && a.stat.mode !== b.stat.mode) return false;
  if (bothKeep('owners') && (a.stat.uid !== b.stat.uid || a.stat.gid !== b.stat.gid)) return false;
  return yield* isSameContent(path, a, b);
}

/** Compares the type, and the bytes, the target or the device's number. */
function* isSameContent(path: string, a: Side, b: Side): Steps<boolean> {
  const { type, size, hash, rdev } = a.stat;
  if (type !== b.stat.type) return false;
  if (type === 'symlink') return a.files.readlink(path) === b.files.readlink(path);
  if (type !== 'file') return rdev === b.stat.rdev;
  if (size !== b.stat.size) return false;
  // Hashes that differ prove nothing, since each format has its own kind.
  if (hash !== undefined && hash === b.stat.hash) return true;
  const others = piecesOf(contentOf(b.files, path, size), PIECE_BYTES);
  let done = 0;
  for (const piece of piecesOf(contentOf(a.files, path, size), PIECE_BYTES)) {
    if (!equalBytes(piece, others.next().value as Uint8Array)) return false;
    if ((done += piece.length) < size) yield { phase: PHASE, done, total: size };
  }
  return true;
}
