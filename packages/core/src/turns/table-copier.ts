import { equalBytes, fromHex, NO_BYTES, toHex } from '../base/bytes.ts';
import { hasCode, type OffshootError } from '../base/errors.ts';
import { MIB } from '../base/limits.ts';
import { finish, type Steps } from '../base/steps.ts';
import type { Codecs } from '../codec/codecs.ts';
import { entriesOf } from './cxdb-tree.ts';
import { Codec, decodePayload } from './payload.ts';
import type { Note } from './tables/note.ts';
import type { Tables } from './tables/tables.ts';

const SPILL_BYTES = MIB;
const SPILLS_PER_FLUSH = 8;
const UNKNOWN_TYPE = { name: 'offshoot.Unknown', version: 1 };

/** Hears of what could not be copied. Without one, damage stops the copy. */
export type LossHandler = (what: string, cause: OffshootError) => void;

/** Copies all that contexts keep into empty tables. The source may be written between the steps. */
export class TableCopier {
  readonly #source: () => Tables;
  readonly #target: Tables;
  readonly #codecs: Codecs;
  readonly #onLoss: LossHandler | undefined;
  readonly #walkedTrees = new Set<string>();
  readonly #emptiedTurnIds: number[] = [];
  #spills = 0;

  constructor(source: () => Tables, target: Tables, codecs: Codecs, onLoss?: LossHandler) {
    this.#source = source;
    this.#target = target;
    this.#codecs = codecs;
    this.#onLoss = onLoss;
  }

  /** When this returns, the target has caught up, and all of it has been written to its devices. */
  *run(looseBlobs: () => Iterable<string> = () => []): Steps<void> {
    const rootsBefore = this.#source().roots.recordCount;
    // Every append of a tab has a key, so there are too many for the last step.
    const keysEnd = yield* this.#copyKeys(0);
    for (let row = 1; row <= this.#source().tree.count; row++) {
      const { tree } = this.#source();
      if (tree.isKept(row)) {
        const root = this.#copyTurn(row);
        if (root) yield* this.#copyFileTree(root, row);
      }
      this.#spillIfFull();
      yield { phase: 'Copying', done: row, total: tree.count };
    }
    this.#copyLateFiles(rootsBefore, looseBlobs());
    this.#copyRest();
    finish(this.#copyKeys(keysEnd));
    this.#spill();
  }

  /** Salvaging copies keys last, once it knows which turns it has saved. */
  *#copyKeys(from: number): Steps<number> {
    if (this.#onLoss) return 0;
    return yield* this.#source().keys.copyTo(this.#target.keys, from, ([contextId, , turnId]) => {
      const { contexts, tree } = this.#source();
      return contexts.find(contextId) !== undefined && tree.isKept(tree.rowOf(turnId));
    });
  }

  #copyTurn(row: number): Uint8Array | undefined {
    const { log, tree, roots, notes } = this.#source();
    const id = tree.idOf(row);
    // Salvaging has judged the record already, and finds out here whether its hash is real.
    const { codec, hash, createdAt } = this.#onLoss ? log.readUnchecked(row) : log.read(row);
    const size = this.#copyBlob(hash, `The payload of turn ${id}`);
    const payload = size === undefined ? this.#emptyPayload(id) : { codec, hash, size };
    const parent = this.#target.tree.rowOf(tree.idOf(tree.parentOf(row)));
    const type = log.meta.typeOf(row) ?? UNKNOWN_TYPE;
    const copied = this.#target.log.add({ id, parent, type, createdAt, ...payload });
    for (const patch of notes.patches.get(id) ?? []) {
      if (patch.payload) this.#copyBlob(fromHex(patch.payload.hash), `Patch ${patch.seq}`);
    }
    const root = roots.rootOf(row);
    if (root) this.#target.roots.attach(copied, root);
    return root;
  }

  /** A lost turn leaves a tombstone, so that the turns below it keep their places. */
  #emptyPayload(turnId: number): { codec: number; hash: Uint8Array; size: number } {
    const hash = this.#codecs.blake3(NO_BYTES);
    this.#target.blobs.put(hash, NO_BYTES, () => undefined);
    this.#emptiedTurnIds.push(turnId);
    return { codec: Codec.bytes, hash, size: 0 };
  }

  /** Returns the payload's size, or nothing if it is lost. */
  #copyBlob(hash: Uint8Array, what: string): number | undefined {
    const [from, to] = [this.#source().blobs, this.#target.blobs];
    try {
      if (this.#onLoss) from.read(hash);
      const size = to.copyFrom(from, hash);
      if (size === undefined) throw from.missing(hash);
      return size;
    } catch (error) {
      if (!this.#onLoss || !hasCode(error, 'ECORRUPT')) throw error;
      this.#onLoss(what, error);
      return undefined;
    }
  }

  /** A root may name a tree that lives elsewhere, so a blob that is absent is no damage. */
  *#copyFileTree(root: Uint8Array, row: number): Steps<void> {
    const links = [{ hash: root, isTree: true }];
    for (let link = links.pop(); link; link = links.pop()) {
      const { blobs, tree } = this.#source();
      const name = toHex(link.hash);
      if (!blobs.lists(link.hash) || (link.isTree && this.#walkedTrees.has(name))) continue;
      const isCopied = this.#copyBlob(link.hash, `A file of turn ${tree.idOf(row)}`) !== undefined;
      const bytes = isCopied && link.isTree ? blobs.read(link.hash) : undefined;
      if (bytes) {
        this.#walkedTrees.add(name);
        for (const { hash, type } of entriesOf(
          decodePayload(bytes, Codec.messagePack, this.#codecs),
        )) {
          links.push({ hash, isTree: type === 'directory' });
        }
      }
      this.#spillIfFull();
      yield { phase: 'Copying', done: row, total: tree.count };
    }
  }

  /** A CXDB client puts blobs first, and may attach them to a turn that has been copied by then. */
  #copyLateFiles(rootsBefore: number, looseBlobs: Iterable<string>): void {
    const { tree, roots, blobs } = this.#source();
    for (const hash of looseBlobs) this.#target.blobs.copyFrom(blobs, fromHex(hash));
    if (roots.recordCount === rootsBefore) return;
    this.#walkedTrees.clear();
    for (let row = 1; row <= tree.count; row++) {
      const root = roots.isNewerThan(row, rootsBefore) && roots.rootOf(row);
      const copied = root ? this.#target.tree.rowOf(tree.idOf(row)) : 0;
      if (!root || copied === 0) continue;
      if (!equalBytes(this.#target.roots.rootOf(copied) ?? NO_BYTES, root)) {
        this.#target.roots.attach(copied, root);
      }
      finish(this.#copyFileTree(root, row));
    }
  }

  /** What can still change is copied in one step. */
  #copyRest(): void {
    const source = this.#source();
    const { contexts, notes, keys, tree } = this.#target;
    const hasContext = (id: number): boolean => source.contexts.find(id) !== undefined;
    const hasTurn = (id: number): boolean => tree.rowOf(id) > 0;
    contexts.startCopy();
    for (const record of source.contexts.records()) contexts.add(record);
    notes.add({ kind: 'ids', ...source.highestIds });
    for (const note of source.notes.current(hasContext, hasTurn)) {
      if (this.#copyPatchPayload(note)) notes.add(note);
    }
    for (const turnId of this.#emptiedTurnIds.filter((id) => !notes.patches.has(id))) {
      notes.add({ kind: 'patch', seq: notes.highest.patch + 1, turnId, createdAt: Date.now() });
    }
    for (const entry of this.#onLoss ? source.keys.entries() : []) {
      if (hasContext(entry[0]) && hasTurn(entry[2])) keys.add(entry);
    }
  }

  /** Most came along with their turns. Salvaging has reported those that did not. */
  #copyPatchPayload(note: Note): boolean {
    if (note.kind !== 'patch' || !note.payload) return true;
    const hash = fromHex(note.payload.hash);
    if (this.#onLoss) return this.#target.blobs.has(hash);
    return this.#copyBlob(hash, `Patch ${note.seq}`) !== undefined;
  }

  #spillIfFull(): void {
    const { pack, log } = this.#target.files;
    if (pack.stagedBytes + log.stagedBytes < SPILL_BYTES) return;
    this.#spill();
    // Flushing along the way keeps the last flush from stalling other calls.
    if (++this.#spills % SPILLS_PER_FLUSH === 0) pack.device.flush();
  }

  #spill(): void {
    for (const file of Object.values(this.#target.files)) {
      file.markCommitted();
      file.writeOut();
      file.settle();
    }
  }
}
