import type { RecordOf } from '../../codec/layout.ts';
import { TABLE_FILES } from '../file-names.ts';
import { Signature } from '../storage/signature.ts';
import type { TableFiles } from '../storage/staged-file.ts';
import { HeadFlag, headRecord } from './records.ts';
import type { TurnTree } from './turn-tree.ts';

export type HeadRecord = RecordOf<typeof headRecord>;

export const headsCopySignature = new Signature(TABLE_FILES.headsCopy, 'OFSHHEAD');

export interface ContextState {
  readonly id: number;
  head: number;
  /** The last rows of the branches that the head has moved away from. */
  readonly leftTips: Set<number>;
  readonly createdAt: number;
  updatedAt: number;
}

/** Where each context points. Every record goes into two files, as nothing else can rebuild it. */
export class Contexts {
  highestId = 0;
  readonly #states = new Map<number, ContextState>();
  readonly #files: TableFiles;
  readonly #tree: TurnTree;

  constructor(files: TableFiles, tree: TurnTree) {
    this.#files = files;
    this.#tree = tree;
  }

  get count(): number {
    return this.#states.size;
  }

  find(id: number): ContextState | undefined {
    return this.#states.get(id);
  }

  /** By id. */
  all(): ContextState[] {
    return [...this.#states.values()].sort((a, b) => a.id - b.id);
  }

  /** Points a context at a row, and creates the context if it is new. */
  point(contextId: number, head: number, time: number, flags = 0): ContextState {
    const record = this.#recordOf(contextId, head, time, flags);
    this.#store(record);
    return this.apply(record, head);
  }

  /** Takes over another table's `records`. */
  add(record: HeadRecord): void {
    this.point(record.contextId, this.#tree.rowOf(record.headId), record.time);
  }

  apply({ contextId: id, flags, time }: HeadRecord, head: number): ContextState {
    const state = this.#states.get(id) ?? this.#create(id, time);
    const [left, parent] = [state.head, this.#tree.parentOf(head)];
    this.#tree.hold(head);
    if (left === 0 || left === head || left === parent || state.leftTips.has(left)) {
      this.#tree.release(left);
    } else {
      state.leftTips.add(left);
    }
    if (state.leftTips.delete(parent)) this.#tree.release(parent);
    state.head = head;
    state.updatedAt = time;
    if (flags & (HeadFlag.deleted | HeadFlag.dropsLeftBranches)) {
      for (const tip of state.leftTips) this.#tree.release(tip);
      state.leftTips.clear();
    }
    if (flags & HeadFlag.deleted) {
      this.#tree.release(head);
      this.#states.delete(id);
    }
    return state;
  }

  /** The fewest records that give the present state. */
  records(): HeadRecord[] {
    return this.all().flatMap(({ id, head, leftTips, createdAt, updatedAt }) => [
      this.#recordOf(id, 0, createdAt, 0),
      ...[...leftTips, head].map((row) => this.#recordOf(id, row, updatedAt, 0)),
    ]);
  }

  /** A copy with no records tells a table that is empty from one that is gone. */
  startCopy(): void {
    const { headsCopy } = this.#files;
    if (headsCopy.size === 0) headsCopy.append(headsCopySignature.bytes);
  }

  /** Replaces both files with the present state. */
  rewrite(): void {
    this.#files.heads.cut(0);
    this.#files.headsCopy.cut(0);
    this.startCopy();
    // Without it, the id of a deleted context could be given out again.
    if (this.highestId > 0 && !this.#states.has(this.highestId)) {
      this.#store(this.#recordOf(this.highestId, 0, 0, HeadFlag.deleted));
    }
    for (const record of this.records()) this.#store(record);
  }

  #create(id: number, time: number): ContextState {
    const state = { id, head: 0, leftTips: new Set<number>(), createdAt: time, updatedAt: time };
    this.#states.set(id, state);
    this.highestId = Math.max(this.highestId, id);
    return state;
  }

  #recordOf(contextId: number, head: number, time: number, flags: number): HeadRecord {
    const depth = Math.max(0, this.#tree.lengthOf(head) - 1);
    return { contextId, headId: this.#tree.idOf(head), depth, flags, time };
  }

  #store(record: HeadRecord): void {
    const { heads, headsCopy } = this.#files;
    const bytes = heads.extend(headRecord.size);
    headRecord.write(bytes, 0, record);
    this.startCopy();
    headsCopy.append(bytes);
  }
}
