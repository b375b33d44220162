import { OffshootError } from '../../base/errors.ts';
import type { Steps } from '../../base/steps.ts';
import type { Codecs } from '../../codec/codecs.ts';
import type { RecordOf } from '../../codec/layout.ts';
import { damageAt, type Findings } from '../findings.ts';
import type { TableFiles } from '../storage/staged-file.ts';
import type { BlobPack } from './blob-pack.ts';
import { logIndexRecord, turnRecord } from './records.ts';
import { scanRecords } from './scanner.ts';
import { TurnMeta, type TurnType } from './turn-meta.ts';
import { TurnTree } from './turn-tree.ts';

export type TurnRecord = RecordOf<typeof turnRecord>;

export interface NewTurn {
  id: number;
  parent: number;
  type: TurnType;
  codec: number;
  hash: Uint8Array;
  size: number;
  createdAt: number;
}

export function logOffsetOf(row: number): number {
  return (row - 1) * turnRecord.size;
}

export function checkId(id: number, file: string, at: number): void {
  if (Number.isSafeInteger(id)) return;
  throw new OffshootError('ELIMIT', `${file}, byte ${at}: ids past 2^53 are not supported.`);
}

/** The turns: their records on disk, and their tree and types in memory. */
export class TurnLog {
  readonly tree = new TurnTree();
  readonly meta: TurnMeta;
  payloadBytes = 0;
  /** While salvaging: the rows of records too damaged to place, which repeat the id before them. */
  readonly lostRows = new Set<number>();
  readonly #files: TableFiles;
  readonly #record = new Uint8Array(turnRecord.size);

  constructor(files: TableFiles, codecs: Codecs) {
    this.#files = files;
    this.meta = new TurnMeta(files.meta, this.tree, codecs);
  }

  /** The hash in the result is valid until the next read. */
  read(row: number): TurnRecord {
    const record = this.readUnchecked(row);
    if (turnRecord.isIntact(this.#record, 0) && record.id === this.tree.idOf(row)) return record;
    const finding = `the record of turn ${this.tree.idOf(row)} fails its checksum.`;
    throw damageAt(this.#files.log.name, logOffsetOf(row), finding);
  }

  readUnchecked(row: number): TurnRecord {
    this.#files.log.read(this.#record, logOffsetOf(row));
    return turnRecord.read(this.#record, 0);
  }

  add({ id, parent, type, codec, hash, size, createdAt }: NewTurn): number {
    const known = this.meta.intern(type);
    turnRecord.write(this.#files.log.extend(turnRecord.size), 0, {
      id,
      parentId: this.tree.idOf(parent),
      depth: this.tree.lengthOf(parent),
      codec,
      typeTag: known.tag,
      hash,
      flags: 0,
      createdAt,
    });
    const row = this.tree.add(id, parent);
    this.#index(row);
    this.meta.add(row, known, codec, size);
    this.payloadBytes += size;
    return row;
  }

  /** Reads the records that `tree` lacks, and those of `meta` from `metaFrom` on. */
  *load(metaFrom: number, blobs: BlobPack, findings: Findings): Steps<void> {
    const { log } = this.#files;
    const firstRow = this.tree.count + 1;
    const lacking: number[] = [];
    yield* scanRecords(
      log,
      logOffsetOf(firstRow),
      turnRecord,
      findings,
      (bytes, start, isIntact, at) => {
        const row = this.#place(bytes, start, isIntact, at, findings);
        if (isIntact && !blobs.seemsToHave(turnRecord.get.hash(bytes, start))) lacking.push(row);
      },
    );
    const last = this.tree.count;
    const mayBeTorn = last >= firstRow && logOffsetOf(last) >= log.vouchedSize;
    const lacksPayload = mayBeTorn && lacking.length === 1 && lacking[0] === last;
    if (lacksPayload) this.#dropLast('payload', findings);
    else if (lacking[0] && !findings.isSalvaging) throw blobs.missing(this.read(lacking[0]).hash);
    yield* this.meta.load(metaFrom, findings);
    const lacksType = !this.meta.typeOf(last) && (last === 1 || this.meta.typeOf(last - 1));
    if (mayBeTorn && !lacksPayload && lacksType) this.#dropLast('type', findings);
    for (let row = firstRow; row <= this.tree.count; row++)
      this.payloadBytes += this.meta.sizeOf(row);
    this.#mendIndex(findings);
  }

  #place(
    bytes: Uint8Array,
    start: number,
    isIntact: boolean,
    at: number,
    findings: Findings,
  ): number {
    const { name } = this.#files.log;
    const id = turnRecord.get.id(bytes, start);
    const parentId = turnRecord.get.parentId(bytes, start);
    const parent = this.tree.rowOf(parentId);
    const isLinked =
      (parent > 0 || parentId === 0) &&
      turnRecord.get.depth(bytes, start) === this.tree.lengthOf(parent);
    if (isIntact) {
      checkId(id, name, at);
      const isInOrder = id > this.tree.lastId;
      // Below a lost turn no depth fits, and that loss has been reported.
      if (!isInOrder || (!isLinked && this.lostRows.size === 0)) {
        findings.damage(name, at, `turn ${id} does not follow from the turns before it.`);
      } else if (parent === 0 && parentId > 0) {
        findings.damage(
          name,
          at,
          `turn ${id} becomes a root, since its parent ${parentId} is lost.`,
        );
      }
      if (isInOrder) return this.tree.add(id, parent);
    } else if (isLinked && id === this.tree.lastId + 1) {
      findings.damage(
        name,
        at,
        `turn ${id} still fits its place, but its time or codec may be wrong.`,
      );
      return this.tree.add(id, parent);
    }
    const row = this.tree.add(this.tree.lastId, 0);
    this.lostRows.add(row);
    return row;
  }

  #dropLast(part: string, findings: Findings): void {
    const { log } = this.#files;
    const at = logOffsetOf(this.tree.count);
    findings.warn(
      log.name,
      at,
      `turn ${this.tree.lastId}, whose ${part} was never stored, is left out.`,
    );
    log.cut(at);
    this.tree.removeLast();
  }

  /** Only CXDB reads this index, since a record's place follows from its row. */
  #mendIndex(findings: Findings): void {
    const { logIndex } = this.#files;
    if (logIndex.size === this.tree.count * logIndexRecord.size) return;
    findings.warn(logIndex.name, 0, 'it is out of date, so the log is read instead.');
    logIndex.cut(0);
    for (let row = 1; row <= this.tree.count; row++) this.#index(row);
  }

  #index(row: number): void {
    const entry = { id: this.tree.idOf(row), at: logOffsetOf(row) };
    logIndexRecord.write(this.#files.logIndex.extend(logIndexRecord.size), 0, entry);
  }
}
