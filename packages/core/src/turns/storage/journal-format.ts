import { checksummed, fixedBytes, struct, u32, u64, u8 } from '../../codec/layout.ts';
import { JOURNAL_FILE, TABLE_NAMES } from '../file-names.ts';
import { Signature, SIGNATURE_BYTES } from './signature.ts';

export const journalSignature = new Signature(JOURNAL_FILE, 'OFSHJRNL');

/** The header has a sector to itself, so that rewriting it cannot tear a commit. */
export const FIRST_COMMIT_AT = 512;

/** What the sizes in the header say of the table files. */
export const Sizes = {
  /** Nothing: a checkpoint or a compaction may have been changing the files. */
  changing: 0,
  /** The files had these sizes when the journal began. */
  found: 1,
  /** So they had, and every byte was written whole. */
  vouched: 2,
} as const;

export const SIZES_BYTES = TABLE_NAMES.length * u64.size;

export const journalHeader = checksummed({
  signature: fixedBytes(SIGNATURE_BYTES),
  epoch: u32,
  sizesAre: u32,
  sizes: fixedBytes(SIZES_BYTES),
});

export const COMMIT_MAGIC = 0x54494d43;

/** Followed by `length` bytes of entries. Stating its own place tells a commit from a payload. */
export const commitHeader = checksummed({
  magic: u32,
  epoch: u32,
  at: u64,
  /** How much of the journal was durable before this commit, which tells damage from a tear. */
  durableTo: u64,
  length: u32,
  entriesCrc: u32,
});

/** Followed by `length` bytes, which are all of that table file from `at` on. */
export const entryHeader = struct({ file: u8, at: u64, length: u32 });
