import { MIB } from '../base/limits.ts';
import type { Progress, Steps } from '../base/steps.ts';
import { EntryCopier, isLarge, type CopyRules } from './copy-entry.ts';
import { fileError } from './file-error.ts';
import type { CopyReport, FileSystem } from './file-system.ts';
import { metadataLosses } from './losses.ts';
import { checkPath, isWithin, nameOf, normalizePath, parentOf } from './path.ts';
import { walk, type WalkEntry } from './walk.ts';

export interface CopyOptions extends CopyRules {
  /** The directory whose entries are copied, or one entry of another type. Defaults to the root. */
  from?: string;
  /** The directory to copy into, which is made if it is missing. Defaults to the root. */
  to?: string;
  /** Refusing a directory leaves out all that it holds. */
  filter?: (entry: WalkEntry) => boolean;
}

/** Small entries share a commit, and so a flush, up to these bounds. */
const BATCH_ENTRIES = 128;
const BATCH_BYTES = 4 * MIB;
/** Other calls wait for each commit, and the first ones run code that is not compiled yet. */
const FIRST_BATCH_ENTRIES = 16;

/**
 * Copies a tree over the entries of the same names, and reports what the target cannot hold. It
 * keeps hard links, streams large files, and never writes through a link that is in its way.
 * A copy that fails or is cancelled leaves the entries that it has made.
 */
export function* copyTree(
  source: FileSystem,
  target: FileSystem,
  options: CopyOptions = {},
): Steps<CopyReport> {
  const { from = '/', to = '/', filter = () => true } = options;
  if (target.readOnly) throw fileError('EROFS', 'copy', to);
  const { base, entries } = yield* plan(source, from, filter);
  const into = target.batch(() => {
    target.mkdir(to, { recursive: true });
    const real = target.realpath(to);
    const isDirectory = source.lstat(from).type === 'directory';
    if (source !== target || !(isDirectory ? isWithin(real, base) : real === base)) return real;
    throw fileError('EINVAL', 'copy', to, 'nothing can be copied into itself');
  });
  const copier = new EntryCopier(source, target, base, into, options);
  const report = yield* copyEntries(entries, target, copier);
  if (!options.metadata) {
    report.losses.push(...metadataLosses(entries, source.capabilities, target.capabilities));
  }
  return report;
}

/** Takes entries in the order of `walk`. */
export function* copyEntries(
  entries: readonly WalkEntry[],
  target: FileSystem,
  copier: EntryCopier,
): Steps<CopyReport> {
  const total = entries.reduce((sum, entry) => sum + weightOf(entry), 0);
  let done = 0;
  const progress = (more = 0): Progress => ({ phase: 'Copying', done: done + more, total });
  for (const group of groupsOf(entries)) {
    const [first] = group as [WalkEntry];
    if (isLarge(first.stat)) yield* copier.copyLarge(first, progress);
    else target.batch(() => group.forEach((entry) => copier.copy(entry)));
    for (const entry of group) done += weightOf(entry);
    yield progress();
  }
  while (target.batch(() => copier.finishDirectories(BATCH_ENTRIES))) yield progress();
  return copier.report;
}

function* plan(
  source: FileSystem,
  from: string,
  filter: (entry: WalkEntry) => boolean,
): Steps<{ base: string; entries: WalkEntry[] }> {
  const stat = source.lstat(from);
  if (stat.type !== 'directory') {
    const plain = normalizePath(checkPath(from));
    const base = source.realpath(parentOf(plain));
    const entry = { path: normalizePath(`${base}/${nameOf(plain)}`), stat };
    return { base, entries: [entry].filter(filter) };
  }
  const base = source.realpath(from);
  const entries: WalkEntry[] = [];
  for (const entry of walk(source, base, (directory) => directory === entries.at(-1))) {
    if (filter(entry)) entries.push(entry);
    yield { phase: 'Listing the files', done: entries.length, total: 0 };
  }
  return { base, entries };
}

/** Bytes, and one more so that empty entries move the progress too. */
function weightOf({ stat }: WalkEntry): number {
  return stat.size + 1;
}

/** A large file is a group of its own. */
function* groupsOf(entries: readonly WalkEntry[]): Generator<WalkEntry[], void> {
  let group: WalkEntry[] = [];
  let bytes = 0;
  let most = FIRST_BATCH_ENTRIES;
  for (const entry of entries) {
    const isFull = group.length >= most || bytes >= BATCH_BYTES;
    if (group.length > 0 && (isFull || isLarge(entry.stat))) {
      yield group;
      [group, bytes, most] = [[], 0, Math.min(2 * most, BATCH_ENTRIES)];
    }
    group.push(entry);
    bytes += isLarge(entry.stat) ? Infinity : entry.stat.size;
  }
  if (group.length > 0) yield group;
}
