import { hasCode, type ErrorCode } from '../base/errors.ts';
import { MIB } from '../base/limits.ts';
import type { Progress, Steps } from '../base/steps.ts';
import { contentOf } from './content.ts';
import type { CopyReport, FileStat, FileSystem, Loss, Metadata } from './file-system.ts';
import { lookUp } from './lookup.ts';
import { altered, NAME_OF_DIRECTORY, skipped } from './losses.ts';
import { metadataOf } from './metadata.ts';
import { isWithin, normalizePath } from './path.ts';
import { putEntry } from './put-entry.ts';
import type { WalkEntry } from './walk.ts';

export interface CopyRules {
  /** What a new entry gets. Defaults to the mode, the owner and the times of its source. */
  metadata?: (stat: FileStat) => Metadata;
  /** Errors that skip their entry instead of ending the copy, such as `ECORRUPT`. */
  tolerate?: readonly ErrorCode[];
  /**
   * For a copy that runs inside one batch, where a format cannot stage large content.
   * @internal
   */
  atOnce?: boolean;
}

/** How a target refuses one entry, while it may well take the next. */
const REFUSALS: ErrorCode[] = ['ENOTSUP', 'ENAMETOOLONG', 'EINVAL', 'EFBIG', 'ENOTEMPTY'];
const OWNER_WRITES = 0o200;
const OWNER_ALL = 0o700;

export function isLarge({ type, size }: FileStat): boolean {
  return type === 'file' && size > 2 * MIB;
}

/** How one entry is copied. */
interface Job {
  from: string;
  to: string;
  stat: FileStat;
  /** What the target has there now. */
  existing?: FileStat;
  /** The name in the target that this is another name of. */
  linkTo?: string;
  loss?: Loss;
}

/** Copies entries that come in the order of `walk`, and keeps the report. */
export class EntryCopier {
  readonly report: CopyReport = { entries: 0, bytes: 0, losses: [] };
  readonly #source: FileSystem;
  readonly #target: FileSystem;
  readonly #place: (path: string) => string;
  readonly #metadataOf: (stat: FileStat) => Metadata;
  readonly #skippable: ErrorCode[];
  readonly #atOnce: boolean;
  /** The first name in the target of each hard-linked inode of the source. */
  readonly #firstNames = new Map<number, string>();
  readonly #unfinished: Job[] = [];
  #skippedDirectory: string | undefined;

  constructor(source: FileSystem, target: FileSystem, from: string, to: string, rules: CopyRules) {
    this.#source = source;
    this.#target = target;
    this.#place = (path) => normalizePath(`${to}/${path.slice(from.length)}`);
    this.#metadataOf = rules.metadata ?? metadataOf;
    this.#atOnce = rules.atOnce ?? false;
    this.#skippable = [...REFUSALS, ...(rules.tolerate ?? [])];
  }

  copy(entry: WalkEntry): void {
    try {
      const job = this.#plan(entry);
      if (job) this.#run(job);
    } catch (error) {
      this.#skipOrThrow(entry, error);
    }
  }

  *copyLarge(entry: WalkEntry, progress: (bytes: number) => Progress): Steps<void> {
    try {
      const job = this.#plan(entry);
      if (!job) return;
      if (job.linkTo !== undefined || this.#atOnce || !this.#target.writeInSteps)
        return this.#run(job);
      const isInPlace = this.#clear(job);
      const content = contentOf(this.#source, job.from, job.stat.size);
      const metadata = this.#metadataOf(job.stat);
      const steps = this.#target.writeInSteps(job.to, content, metadata);
      for (const { done, total } of steps) {
        yield progress(Math.floor(Math.min(1, done / (total || Infinity)) * content.size));
      }
      if (isInPlace) this.#target.setMetadata(job.to, metadata);
      this.#record(job);
    } catch (error) {
      this.#skipOrThrow(entry, error);
    }
  }

  /** Gives new directories their times and modes, which filling them would undo or forbid. */
  finishDirectories(most: number): boolean {
    for (const { to, stat } of this.#unfinished.splice(-most).reverse()) {
      this.#target.setMetadata(to, this.#metadataOf(stat));
    }
    return this.#unfinished.length > 0;
  }

  #plan({ path, stat }: WalkEntry): Job | undefined {
    if (this.#skippedDirectory !== undefined && isWithin(path, this.#skippedDirectory)) return;
    const { symlinks, hardLinks, emptyDirectories } = this.#target.capabilities;
    const job: Job = { from: path, to: this.#place(path), stat };
    // Even in a new directory, a disk that ignores case may have the name already.
    job.existing = lookUp(this.#target, job.to);
    if (stat.type === 'directory') {
      if (job.existing?.type === 'directory') return;
      if (emptyDirectories || this.#source.list(path).length > 0) return job;
      this.report.losses.push(skipped(path, 'the target has no empty directories'));
      return;
    }
    const leadsTo = stat.type === 'symlink' && !symlinks && lookUp(this.#source, path, 'stat');
    if (leadsTo && leadsTo.type === 'file') {
      return { ...job, stat: leadsTo, loss: altered(path, 'is a symlink, and became a copy') };
    }
    const firstName = stat.nlink > 1 ? this.#firstNames.get(stat.ino) : undefined;
    if (firstName === undefined) return job;
    if (hardLinks) return { ...job, linkTo: firstName };
    return { ...job, loss: altered(path, 'is a hard link, and became a copy') };
  }

  #run(job: Job): void {
    const make = (): void => {
      const { from, to, stat, linkTo } = job;
      const isInPlace = this.#clear(job);
      if (linkTo !== undefined && !isInPlace) return this.#target.link(linkTo, to);
      const metadata = this.#metadataOf(stat);
      if (stat.type === 'directory' && metadata.mode !== undefined) metadata.mode |= OWNER_ALL;
      putEntry(this.#source, from, stat, this.#target, to, metadata);
      if (isInPlace) this.#target.setMetadata(to, metadata);
    };
    // What was in the way comes back if the new entry is refused.
    if (job.existing) this.#target.batch(make);
    else make();
    this.#record(job);
  }

  /** Frees the name, unless the file there can take the new content, which it then returns. */
  #clear({ to, stat, existing, linkTo }: Job): boolean {
    if (!existing) return false;
    if (existing.type === 'file' && stat.type === 'file') {
      const isPlain = existing.nlink === 1 && linkTo === undefined && existing.mode & OWNER_WRITES;
      if (isPlain || !this.#target.capabilities.resizing) return true;
    }
    if (existing.type === 'directory') this.#target.rmdir(to);
    else this.#target.unlink(to);
    return false;
  }

  #record(job: Job): void {
    const { stat, to, linkTo, loss } = job;
    this.report.entries++;
    if (loss) this.report.losses.push(loss);
    if (stat.type === 'file' && linkTo === undefined) this.report.bytes += stat.size;
    if (stat.type === 'directory') this.#unfinished.push(job);
    else if (stat.nlink > 1 && !this.#firstNames.has(stat.ino)) this.#firstNames.set(stat.ino, to);
  }

  #skipOrThrow({ path, stat }: WalkEntry, error: unknown): void {
    if (!hasCode(error, ...this.#skippable)) throw error;
    if (stat.type === 'directory') this.#skippedDirectory = path;
    const reason =
      error.code === 'ENOTEMPTY'
        ? NAME_OF_DIRECTORY
        : error.message.replace(/^E[A-Z]+: |, \w+ ".*"$|\.$/g, '');
    this.report.losses.push(skipped(path, reason));
  }
}
