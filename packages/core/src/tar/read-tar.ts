import { OffshootError } from '../base/errors.ts';
import { MAX_PATH_BYTES } from '../base/limits.ts';
import { problemAt, type Problem } from '../base/problem.ts';
import { quoted } from '../base/quoted.ts';
import { readRange, type Device } from '../device/device.ts';
import { BlockReader } from './block-reader.ts';
import { decodeHeader, storedSizeOf, typeFlagOf } from './decode-header.ts';
import type { StoredTarEntry } from './entry.ts';
import {
  BLOCK_BYTES,
  END_MARKER_BYTES,
  FIELDS,
  hasValidChecksum,
  isZeroBlock,
  paddedSize,
  readNumber,
  readText,
} from './header-block.ts';
import { MAX_EXTENSION_BYTES, parsePax, type PaxRecords } from './pax.ts';

export interface ReadTarOptions {
  /** Names the tar in errors. */
  name: string;
  /** The part of the device that holds the tar. Default: all of it. */
  start?: number;
  end?: number;
  /** Accepts a tar that stops after a whole member, without the two zero blocks that end one. */
  allowMissingEnd?: boolean;
  /** Takes each fault instead of its being thrown. Reading then goes on at the next good member. */
  onProblem?: (problem: Problem) => void;
}

type Source = Pick<Device, 'size' | 'read'>;

/** Headers that describe the next member. GNU's two have no records, only the value for this key. */
const EXTENSION_KEYS: Record<string, string | undefined> = { L: 'path', K: 'linkpath' };
const EXTENSION_FLAGS = 'xXgLK';
const GLOBAL_FLAG = 'g';
const VOLUME_LABEL_FLAG = 'V';
const CONTINUATION_FLAG = 'M';
const SPARSE_FLAG = 'S';
/** Where an old GNU sparse header, and each block of its map, says that one more block follows. */
const SPARSE_HEADER_GOES_ON_AT = 482;
const SPARSE_MAP_GOES_ON_AT = 504;
const NUMBER_FIELDS = ['mode', 'uid', 'gid', 'mtimeMs', 'deviceMajor', 'deviceMinor'] as const;

/** Whether a tar starts at `at`. An empty one, which is all zeros, cannot be told from other files. */
export function isTar(device: Source, at = 0): boolean {
  return hasValidChecksum(readRange(device, at, BLOCK_BYTES));
}

/**
 * Lists the members of a ustar, pax, GNU or V7 tar, in order, from its headers alone. A file's
 * content is the `size` bytes at `contentAt`, and all of it is there.
 *
 * @throws `EFORMAT` or `ELIMIT`, naming the offset, unless `onProblem` is given.
 */
export function readTar(device: Source, options: ReadTarOptions): Generator<StoredTarEntry, void> {
  return new TarReader(device, options).entries();
}

class TarReader {
  readonly #options: ReadTarOptions;
  readonly #blocks: BlockReader;
  readonly #end: number;
  readonly #globals: PaxRecords = new Map();
  #at: number;
  /** What the extension headers read so far say of the next member, and where they began. */
  #pending: { at: number; records: PaxRecords; faulty: boolean } | undefined;

  constructor(device: Source, options: ReadTarOptions) {
    this.#options = options;
    this.#at = options.start ?? 0;
    this.#end = Math.min(options.end ?? device.size, device.size);
    this.#blocks = new BlockReader(device, this.#end);
  }

  *entries(): Generator<StoredTarEntry, void> {
    while (this.#at !== Infinity) {
      const block = this.#blocks.read(this.#at);
      if (!hasValidChecksum(block)) {
        this.#passNonHeader(block);
      } else if (EXTENSION_FLAGS.includes(typeFlagOf(block))) {
        this.#readExtension(block);
      } else {
        const entry = this.#readMember(block);
        if (entry) yield entry;
      }
    }
  }

  #readExtension(block: Uint8Array): void {
    const at = this.#at;
    const flag = typeFlagOf(block);
    const size = readNumber(block, FIELDS.size);
    if (!this.#passContent(size, 'an extended header')) return;
    const target =
      flag === GLOBAL_FLAG
        ? { records: this.#globals, faulty: false }
        : (this.#pending ??= { at, records: new Map<string, Uint8Array>(), faulty: false });
    const held = [...target.records.values()].reduce((sum, value) => sum + value.length, 0);
    if (size + held > MAX_EXTENSION_BYTES) {
      target.faulty = true;
      const finding = `an extended header of ${size + held} bytes is over the limit of ${MAX_EXTENSION_BYTES}.`;
      this.#report(at, finding, 'ELIMIT');
      return;
    }
    const content = this.#blocks.read(at + BLOCK_BYTES, size);
    const key = EXTENSION_KEYS[flag];
    const records = key ? new Map([[key, readText(content, [0, size])]]) : parsePax(content);
    for (const record of records ?? []) target.records.set(...record);
    if (records) return;
    target.faulty = true;
    this.#report(at, 'a pax header has a malformed record.');
  }

  #readMember(block: Uint8Array): StoredTarEntry | undefined {
    const pending = this.#pending;
    this.#pending = undefined;
    const pax = pending ? new Map([...this.#globals, ...pending.records]) : this.#globals;
    const entry = decodeHeader(block, pax, pending?.at ?? this.#at, this.#at);
    const flag = typeFlagOf(block);
    if (flag === SPARSE_FLAG) this.#passSparseMap(block);
    if (!this.#passContent(storedSizeOf(block, pax), entry)) return undefined;
    // Without its extended header, a member would show under a wrong name.
    if (pending?.faulty || flag === VOLUME_LABEL_FLAG) return undefined;

    if (Math.max(entry.name.length, entry.linkName.length) > MAX_PATH_BYTES) {
      const finding = `has a name or link over the limit of ${MAX_PATH_BYTES} bytes.`;
      this.#report(entry.headerAt, `${describe(entry)} ${finding}`, 'ELIMIT');
      return undefined;
    }
    const fault = faultOf(entry, flag);
    if (fault === undefined) return entry;
    this.#report(entry.headerAt, `${describe(entry)} ${fault}`);
    return undefined;
  }

  #passSparseMap(header: Uint8Array): void {
    for (let goesOn = header[SPARSE_HEADER_GOES_ON_AT]; goesOn;) {
      this.#at += BLOCK_BYTES;
      goesOn = this.#blocks.read(this.#at)[SPARSE_MAP_GOES_ON_AT];
    }
  }

  /** Moves past the current header and its content. False if the content is not all there. */
  #passContent(size: number, owner: StoredTarEntry | string): boolean {
    const at = this.#at;
    const left = this.#end - at - BLOCK_BYTES;
    if (size >= 0 && size <= left) {
      this.#at += BLOCK_BYTES + paddedSize(size);
      return true;
    }
    const what = typeof owner === 'string' ? owner : describe(owner);
    if (size > left) {
      this.#report(at, `the tar is cut short: ${what} has ${size} bytes, but only ${left} follow.`);
      this.#at = Infinity;
    } else {
      this.#report(at, `${what} has an invalid size.`);
      this.#resumeFrom(at + BLOCK_BYTES);
    }
    return false;
  }

  /** Deals with what is no header: the end, a cut, or damage. */
  #passNonHeader(block: Uint8Array): void {
    const at = this.#at;
    const rest = this.#blocks.read(at, END_MARKER_BYTES);
    if (isZeroBlock(rest)) {
      const ended = rest.length === END_MARKER_BYTES || this.#options.allowMissingEnd;
      if (this.#pending) this.#report(at, 'the tar is cut short after an extended header.');
      else if (!ended) this.#report(at, 'the tar is cut short: its end marker is missing.');
      this.#at = Infinity;
    } else if (block.length < BLOCK_BYTES) {
      this.#report(at, 'the tar is cut short inside a header.');
      this.#at = Infinity;
    } else {
      this.#report(at, 'this is not a tar header: its checksum does not match.');
      // If the size is intact it leads past the content, which may itself look like a tar.
      const size = readNumber(block, FIELDS.size);
      const next = at + BLOCK_BYTES + paddedSize(size);
      this.#resumeFrom(size > 0 && this.#isBoundary(next) ? next : at + BLOCK_BYTES);
    }
  }

  #isBoundary(at: number): boolean {
    if (at + BLOCK_BYTES > this.#end) return at === this.#end;
    const block = this.#blocks.read(at);
    return hasValidChecksum(block) || isZeroBlock(block);
  }

  #resumeFrom(start: number): void {
    this.#pending = undefined;
    for (this.#at = start; this.#at < this.#end; this.#at += BLOCK_BYTES) {
      if (hasValidChecksum(this.#blocks.read(this.#at))) return;
    }
    this.#at = Infinity;
  }

  #report(at: number, finding: string, code: 'EFORMAT' | 'ELIMIT' = 'EFORMAT'): void {
    const { name, onProblem } = this.#options;
    const problem = problemAt('error', name, at, finding);
    if (!onProblem) throw new OffshootError(code, problem.message);
    onProblem(problem);
  }
}

function faultOf(entry: StoredTarEntry, flag: string): string | undefined {
  const { attributes } = entry;
  if (
    flag === SPARSE_FLAG ||
    attributes.has('GNU.sparse.major') ||
    attributes.has('GNU.sparse.size')
  ) {
    return 'is a sparse file, which is not supported. Make the tar without --sparse.';
  }
  if (flag === CONTINUATION_FLAG) return 'continues from another volume, which is not supported.';
  if (entry.name.length === 0) return 'has no name.';
  if (entry.name.includes(0) || entry.linkName.includes(0)) return 'has a NUL in its name or link.';
  const invalid = NUMBER_FIELDS.find((field) => Number.isNaN(entry[field]));
  return invalid && `has an invalid number for its ${invalid}.`;
}

function describe({ path }: StoredTarEntry): string {
  return `the member ${quoted(path)}`;
}
