import { ByteBuffer } from '../../base/byte-buffer.ts';
import { equalBytes, toHex } from '../../base/bytes.ts';
import type { OffshootError } from '../../base/errors.ts';
import { finish, type Steps } from '../../base/steps.ts';
import type { Codecs } from '../../codec/codecs.ts';
import { damageAt, type Findings } from '../findings.ts';
import type { StagedFile, TableFiles } from '../storage/staged-file.ts';
import { BlobIndex } from './blob-index.ts';
import {
  arePlausible,
  isPackRecordIntact,
  packRecordSize,
  readPackHeader,
  unpack,
  writePackRecord,
  type PackHeader,
} from './pack-record.ts';
import { scanPack } from './pack-scan.ts';
import { Compression, packHeader, packIndexRecord } from './records.ts';
import { endAt, Scanner } from './scanner.ts';

export interface PackTotals {
  uniqueBytes: number;
  storedBytes: number;
}

/** `record` is valid until the pack is next read. */
interface Found {
  at: number;
  record: Uint8Array;
  isIntact: boolean;
}

/** Payloads by their BLAKE3, each stored once. */
export class BlobPack {
  readonly index = new BlobIndex();
  totals: PackTotals = { uniqueBytes: 0, storedBytes: 0 };
  readonly #pack: StagedFile;
  readonly #indexFile: StagedFile;
  readonly #codecs: Codecs;
  readonly #scratch = new ByteBuffer();
  readonly #unpacked = new ByteBuffer();
  /** The index file has no checksums, so it is doubted once before the pack is blamed. */
  #isIndexFromPack = false;

  constructor(files: TableFiles, codecs: Codecs) {
    this.#pack = files.pack;
    this.#indexFile = files.packIndex;
    this.#codecs = codecs;
  }

  /** Indexes the records that `index` lacks, and mends the index file. */
  *load(findings: Findings): Steps<void> {
    if (!(yield* this.#readIndexFile())) this.#forget();
    const listedBytes = this.index.count * packIndexRecord.size;
    const foundBytes = this.#indexFile.size;
    this.#isIndexFromPack = listedBytes === 0;
    this.#indexFile.cut(listedBytes);
    const end = yield* scanPack(this.#pack, this.#indexedEnd(), this.#codecs, {
      record: (header, at) => this.#list(header, at),
    });
    endAt(this.#pack, end, findings);
    if (foundBytes !== listedBytes || this.#indexFile.size !== listedBytes) {
      findings.warn(
        this.#indexFile.name,
        listedBytes,
        'it is out of date from here on, so the pack is read instead.',
      );
    }
  }

  /** Reads nothing, and is wrong for about one absent hash in four billion per blob. */
  seemsToHave(hash: Uint8Array): boolean {
    return this.index.candidate(hash) >= 0 || (this.#reindex() && this.index.candidate(hash) >= 0);
  }

  has(hash: Uint8Array): boolean {
    return this.#find(hash)?.isIntact === true;
  }

  /** Whether there is a record for it, whole or not. */
  lists(hash: Uint8Array): boolean {
    return this.seemsToHave(hash) && this.#find(hash) !== undefined;
  }

  header(hash: Uint8Array): PackHeader | undefined {
    const found = this.#findIntact(hash);
    return found && packHeader.read(found.record, 0);
  }

  read(hash: Uint8Array): Uint8Array | undefined {
    return this.peek(hash)?.slice();
  }

  /** The same without a copy: it is valid until the pack is next read. */
  peek(hash: Uint8Array): Uint8Array | undefined {
    const found = this.#findIntact(hash);
    if (!found) return undefined;
    const payload = unpack(found.record, this.#unpacked, this.#codecs);
    if (payload) return payload;
    throw damageAt(this.#pack.name, found.at, `blob ${toHex(hash)} does not match its hash.`);
  }

  /** For a blob that a turn or patch names. */
  missing(hash: Uint8Array): OffshootError {
    const at = this.#findGap() ?? this.#pack.size;
    return damageAt(this.#pack.name, at, `blob ${toHex(hash)} is missing.`);
  }

  /** A damaged copy does not count, so storing a payload again heals it. */
  put(hash: Uint8Array, payload: Uint8Array, compress: Codecs['compress']): void {
    if (this.has(hash)) return;
    const compressed = compress(payload);
    const stored = compressed && compressed.length < payload.length ? compressed : payload;
    const compression = stored === payload ? Compression.none : Compression.zstd;
    const header = { compression, size: payload.length, storedSize: stored.length, hash };
    const at = this.#pack.size;
    writePackRecord(this.#pack.extend(packRecordSize(stored.length)), header, stored, this.#codecs);
    this.#list(header, at);
  }

  /** Adds another pack's record as it is, unless this one has it. Returns the payload's size. */
  copyFrom(source: BlobPack, hash: Uint8Array): number | undefined {
    const own = this.#find(hash);
    const found = own?.isIntact ? own : source.#findIntact(hash);
    if (!found) return undefined;
    const header = packHeader.read(found.record, 0);
    if (found !== own) {
      this.#list(header, this.#pack.size);
      this.#pack.append(found.record);
    }
    return header.size;
  }

  *#readIndexFile(): Steps<boolean> {
    const scanner = new Scanner(this.#indexFile);
    const { size } = packIndexRecord;
    let end = this.#indexedEnd();
    for (let at = this.index.count * size; at + size <= this.#indexFile.size; at += size) {
      const progress = scanner.progress(at);
      if (progress) yield progress;
      const start = scanner.seek(at, size);
      const entry = packIndexRecord.read(scanner.bytes, start);
      // CXDB leaves a gap where it crashed during a write, and appends after it.
      if (entry.at < end || !arePlausible(entry)) return false;
      end = entry.at + packRecordSize(entry.storedSize);
      if (end > this.#pack.size) return false;
      this.#remember(entry, entry.at);
    }
    // What follows the last entry may be cut off, so that entry has to be right.
    const last = this.index.count - 1;
    return last < 0 || this.#readRow(last) !== undefined;
  }

  #indexedEnd(): number {
    const last = this.index.count - 1;
    return last < 0 ? 0 : this.index.placeOf(last) + packRecordSize(this.index.storedSizeOf(last));
  }

  #findGap(): number | undefined {
    for (let [row, end] = [0, 0]; row < this.index.count; row++) {
      if (this.index.placeOf(row) > end) return end;
      end = this.index.placeOf(row) + packRecordSize(this.index.storedSizeOf(row));
    }
    return undefined;
  }

  #list(header: Omit<PackHeader, 'magic' | 'version'>, at: number): void {
    const { hash, size, storedSize, compression } = header;
    const entry = { hash, at, size, storedSize, compression, reserved: 0 };
    packIndexRecord.write(this.#indexFile.extend(packIndexRecord.size), 0, entry);
    this.#remember(header, at);
  }

  #remember(blob: Pick<PackHeader, 'hash' | 'size' | 'storedSize'>, at: number): void {
    this.index.add(blob.hash, at, blob.storedSize);
    this.totals.uniqueBytes += blob.size;
    this.totals.storedBytes += blob.storedSize;
  }

  #forget(): void {
    this.index.clear();
    this.totals = { uniqueBytes: 0, storedBytes: 0 };
  }

  /** In memory only, because reading never writes. Compaction writes a new index file. */
  #reindex(): boolean {
    if (this.#isIndexFromPack) return false;
    const blobs: [Pick<PackHeader, 'hash' | 'size' | 'storedSize'>, number][] = [];
    finish(
      scanPack(this.#pack, 0, this.#codecs, {
        record: ({ hash, size, storedSize }, at) => {
          blobs.push([{ hash: hash.slice(0, 4), size, storedSize }, at]);
        },
      }),
    );
    this.#forget();
    for (const [blob, at] of blobs) this.#remember(blob, at);
    this.#isIndexFromPack = true;
    return true;
  }

  #readRow(row: number): Uint8Array | undefined {
    const storedSize = this.index.storedSizeOf(row);
    const record = this.#scratch.reset(packRecordSize(storedSize));
    const isWhole = this.#pack.read(record, this.index.placeOf(row)) === record.length;
    return isWhole && readPackHeader(record)?.storedSize === storedSize ? record : undefined;
  }

  #find(hash: Uint8Array): Found | undefined {
    let damaged: Found | undefined;
    for (let row = this.index.candidate(hash); row >= 0; row = this.index.candidate(hash, row)) {
      const record = this.#readRow(row);
      const at = this.index.placeOf(row);
      if (record && isPackRecordIntact(record, this.#codecs)) {
        if (equalBytes(packHeader.get.hash(record, 0), hash)) return { at, record, isIntact: true };
      } else {
        damaged ??= { at, record: this.#scratch.view(), isIntact: false };
      }
    }
    return damaged;
  }

  #findIntact(hash: Uint8Array): Found | undefined {
    let found = this.#find(hash);
    if (!found?.isIntact && this.#reindex()) found = this.#find(hash) ?? found;
    if (!found || found.isIntact) return found;
    throw damageAt(this.#pack.name, found.at, `blob ${toHex(hash)} fails its checksum.`);
  }
}
