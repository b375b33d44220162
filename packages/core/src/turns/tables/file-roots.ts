import type { Steps } from '../../base/steps.ts';
import { damageAt, type Findings } from '../findings.ts';
import type { StagedFile } from '../storage/staged-file.ts';
import { Column } from './column.ts';
import { rootRecord } from './records.ts';
import { scanRecords } from './scanner.ts';
import type { TurnTree } from './turn-tree.ts';

/** The file trees that are attached to turns. */
export class FileRoots {
  /** By turn row: the number of its latest record, counted from 1. */
  readonly #records = new Column(Uint32Array);
  readonly columns = [this.#records];
  /** Records may outlive a torn turn, and must not pass to a later turn with the same id. */
  highestTurnId = 0;
  /** By turn row: the nearest row at or above it that has a root. Filled as far as it is asked for. */
  readonly #owners = new Column(Uint32Array);
  readonly #file: StagedFile;
  readonly #tree: TurnTree;

  constructor(file: StagedFile, tree: TurnTree) {
    this.#file = file;
    this.#tree = tree;
  }

  get recordCount(): number {
    return this.#file.size / rootRecord.size;
  }

  /** Whether the row's root was attached after there were `recordCount` records. */
  isNewerThan(row: number, recordCount: number): boolean {
    return this.#records.get(row) > recordCount;
  }

  rootOf(row: number): Uint8Array | undefined {
    const number = this.#records.get(row);
    return number === 0 ? undefined : this.rootAt(number - 1);
  }

  /** A turn with no root of its own has its parent's files. Row 0 means that there are none. */
  ownerOf(row: number): number {
    if (this.#file.size === 0) return 0;
    for (let next = Math.max(1, this.#owners.length); next <= row; next++) {
      const inherited = this.#owners.get(this.#tree.parentOf(next));
      this.#owners.set(next, this.#records.get(next) > 0 ? next : inherited);
    }
    return this.#owners.get(row);
  }

  /** By the record's place in the file. */
  rootAt(index: number): Uint8Array {
    const at = index * rootRecord.size;
    const record = new Uint8Array(rootRecord.size);
    this.#file.read(record, at);
    if (rootRecord.isIntact(record, 0)) return rootRecord.get.hash(record, 0);
    throw damageAt(this.#file.name, at, 'a record fails its checksum.');
  }

  attach(row: number, hash: Uint8Array): void {
    rootRecord.write(this.#file.extend(rootRecord.size), 0, { turnId: this.#tree.idOf(row), hash });
    this.#records.set(row, this.#file.size / rootRecord.size);
    if (row < this.#owners.length) this.#owners.resize(row);
  }

  load(from: number, findings: Findings): Steps<void> {
    return scanRecords(this.#file, from, rootRecord, findings, (bytes, start, isIntact, at) => {
      if (!isIntact) return;
      const turnId = rootRecord.get.turnId(bytes, start);
      const row = this.#tree.rowOf(turnId);
      if (row > 0) this.#records.set(row, at / rootRecord.size + 1);
      else if (turnId === this.#tree.lastId + 1) this.highestTurnId = turnId;
    });
  }
}
