import type { Codecs } from '../../codec/codecs.ts';
import { u64 } from '../../codec/layout.ts';
import { readRange, type Device } from '../../device/device.ts';
import { JOURNAL_FILE, TABLE_NAMES, type TableName } from '../file-names.ts';
import type { Findings } from '../findings.ts';
import {
  COMMIT_MAGIC,
  commitHeader,
  entryHeader,
  FIRST_COMMIT_AT,
  journalHeader,
  journalSignature,
  Sizes,
} from './journal-format.ts';
import type { StagedFile, TableFiles } from './staged-file.ts';

/** The files that another program would append to, and that nothing else can rebuild. */
const SHARED_FILES: readonly TableName[] = ['pack', 'log'];

export interface JournalHeader {
  epoch: number;
  sizesAre: number;
  sizes: number[];
}

export interface JournalState {
  /** Absent in a store that has no journal yet, or after a torn rewrite. */
  header: JournalHeader | undefined;
  epoch: number;
  /** Where the next commit goes. */
  end: number;
}

/** Applies the journal's commits to the staged files, in memory. */
export function replayJournal(
  device: Device,
  files: TableFiles,
  codecs: Codecs,
  findings: Findings,
): JournalState {
  const bytes = readRange(device, 0, device.size);
  const header = readHeader(bytes);
  // A header is rewritten only while the commits behind it are whole, so they can speak for it.
  const epoch =
    header?.epoch ??
    (commitHeader.isIntact(bytes, FIRST_COMMIT_AT)
      ? commitHeader.get.epoch(bytes, FIRST_COMMIT_AT)
      : 0);
  const startsCommit = (at: number): boolean =>
    commitHeader.isIntact(bytes, at) &&
    commitHeader.get.epoch(bytes, at) === epoch &&
    commitHeader.get.at(bytes, at) === at;

  const commits: Uint8Array[] = [];
  let end = FIRST_COMMIT_AT;
  while (startsCommit(end)) {
    const { length, entriesCrc } = commitHeader.read(bytes, end);
    const entries = bytes.subarray(end + commitHeader.size, end + commitHeader.size + length);
    if (entries.length < length || codecs.crc32(entries) !== entriesCrc) break;
    commits.push(entries);
    end += commitHeader.size + length;
  }
  checkTail(bytes, end, startsCommit, findings);
  if (header) applyHeader(header, commits.length > 0, files, findings);
  for (const entries of commits) applyEntries(entries, files, findings);
  return { header, epoch, end };
}

function readHeader(bytes: Uint8Array): JournalHeader | undefined {
  if (!journalSignature.starts(bytes) || !journalHeader.isIntact(bytes, 0)) return undefined;
  const { epoch, sizesAre, sizes } = journalHeader.read(bytes, 0);
  return { epoch, sizesAre, sizes: TABLE_NAMES.map((_, at) => u64.read(sizes, at * u64.size)) };
}

function checkTail(
  bytes: Uint8Array,
  end: number,
  startsCommit: (at: number) => boolean,
  findings: Findings,
): void {
  const firstByte = COMMIT_MAGIC & 0xff;
  let isTorn = false;
  for (let at = bytes.indexOf(firstByte, end); at >= 0; at = bytes.indexOf(firstByte, at + 1)) {
    if (commitHeader.get.magic(bytes, at) !== COMMIT_MAGIC || !startsCommit(at)) continue;
    isTorn = true;
    if (commitHeader.get.durableTo(bytes, at) > end) {
      findings.damage(
        JOURNAL_FILE,
        end,
        'a commit fails its checksum, and later ones build on it.',
      );
      return;
    }
  }
  if (isTorn)
    findings.warn(JOURNAL_FILE, end, 'a torn commit, which had not finished, is left out.');
}

function applyHeader(
  { sizesAre, sizes }: JournalHeader,
  hasCommits: boolean,
  files: TableFiles,
  findings: Findings,
): void {
  if (sizesAre === Sizes.changing) return;
  TABLE_NAMES.forEach((name, index) => {
    const [file, size] = [files[name], sizes[index] ?? 0];
    if (sizesAre === Sizes.vouched) file.vouchedSize = size;
    if (hasCommits && file.size > size && SHARED_FILES.includes(name)) {
      findings.damage(
        file.name,
        size,
        `another program appended here while ${JOURNAL_FILE} still held commits. Move the journal away to keep that program's turns instead of ours.`,
      );
    }
  });
}

function applyEntries(entries: Uint8Array, files: TableFiles, findings: Findings): void {
  for (let start = 0; start < entries.length;) {
    const { file: index, at, length } = entryHeader.read(entries, start);
    const name = TABLE_NAMES[index];
    start += entryHeader.size + length;
    if (name === undefined || !(start <= entries.length)) {
      findings.damage(JOURNAL_FILE, FIRST_COMMIT_AT, 'a commit holds an invalid entry.');
      return;
    }
    applyEntry(files[name], at, entries.subarray(start - length, start));
  }
}

function applyEntry(file: StagedFile, at: number, bytes: Uint8Array): void {
  // A file that has lost its end stays short of what is vouched for, which loading then deals with.
  if (at <= file.size) {
    file.cut(at);
    file.append(bytes);
    file.markCommitted();
  }
  file.vouchedSize = at + bytes.length;
}
