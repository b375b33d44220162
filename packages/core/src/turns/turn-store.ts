import { runSynchronously } from '../base/arguments.ts';
import type { VerifyReport } from '../base/problem.ts';
import { runSteps, type TaskOptions } from '../base/steps.ts';
import type { Volume } from '../device/device.ts';
import { describeBlob, readBlob } from './blobs.ts';
import { branchesAround, contextsWith, siblingRows } from './branches.ts';
import { compactStore } from './compaction.ts';
import {
  checkTitle,
  createContext,
  deleteContext,
  renameContext,
  rewindContext,
} from './context-writes.ts';
import { appendToDraft, createDraft, discardDraft, listDrafts, sealDraft } from './drafts.ts';
import { describeStore, openEngine, type Engine } from './engine.ts';
import { FILES_IMAGE } from './file-names.ts';
import { lastTurns, replay, turnsBefore, turnsInRange } from './history.ts';
import { describeContext, findContext, findTurn } from './lookup.ts';
import { addPatch, listPatches } from './patches.ts';
import { encodePayload } from './payload.ts';
import { searchTurns } from './search.ts';
import type { Tables } from './tables/tables.ts';
import { checkReadOptions } from './turn-reader.ts';
import { appendTurn, editTurn } from './turn-writes.ts';
import type * as Types from './types.ts';
import { verifyOpenStore } from './verify.ts';

/**
 * Opens the store on a volume, and creates it if a writable volume has none. In a workspace whose
 * contexts have files, it refuses to append or rewind.
 *
 * ```ts
 * const store = await openTurnStore(volume);
 * const { id } = store.createContext();
 * store.append(id, { role: 'user', content: 'Hello' });
 * ```
 */
export async function openTurnStore(
  volume: Volume,
  options: Types.TurnStoreOptions = {},
): Promise<TurnStore> {
  const hasFiles = !volume.readOnly && (await volume.list()).includes(FILES_IMAGE);
  const engine = await openEngine(volume, options);
  engine.hasUntendedFiles = hasFiles;
  if (!volume.readOnly) await engine.loadCompressor();
  return new TurnStore(engine);
}

/**
 * The synchronous engine. A write is durable when it returns. Its methods are those of `Workspace`,
 * `Context` and `Draft`, by id. Bytes inside a value are shared with the cache: do not change them.
 */
export class TurnStore implements Disposable {
  /** @internal */
  readonly engine: Engine;

  /** @internal */
  constructor(engine: Engine) {
    this.engine = engine;
  }

  /** Makes all of `work`'s writes one commit with one flush. If it throws, none of them happen. */
  batch<T>(work: () => T): T {
    return this.engine.state.write(() => runSynchronously(work));
  }

  /** Makes an empty context. */
  createContext(options: Types.ContextOptions = {}): Types.ContextInfo {
    return createContext(this.engine, 0, checkTitle(options));
  }

  /** Makes a context whose head is this turn. Nothing is copied. */
  fork(turnId: number, options: Types.ContextOptions = {}): Types.ContextInfo {
    return createContext(this.engine, this.#row(turnId), checkTitle(options));
  }

  /** Makes a context that has `value` in this turn's place, as its head. The original stays. */
  edit(
    turnId: number,
    value: unknown,
    options: Types.ContextOptions & Types.TurnOptions = {},
  ): Types.ContextInfo {
    return editTurn(this.engine, turnId, value, options);
  }

  /** A context's title, head and length. */
  context(contextId: number): Types.ContextInfo {
    return describeContext(this.#tables, findContext(this.#tables, contextId));
  }

  /** Lists all contexts, by id. */
  contexts(): Types.ContextInfo[] {
    return this.#tables.contexts.all().map((state) => describeContext(this.#tables, state));
  }

  /** Changes a context's title. */
  renameContext(contextId: number, title: string): void {
    renameContext(this.engine, contextId, title);
  }

  /** Moves a context's head to a turn, or to 0 for none. The turns that it leaves are kept. */
  rewind(contextId: number, turnId: number): void {
    rewindContext(this.engine, contextId, turnId);
  }

  /** Deletes a context and its drafts. `compact` then erases what only it kept. */
  deleteContext(contextId: number): void {
    deleteContext(this.engine, contextId);
  }

  /** Adds a turn. A `Uint8Array` is stored as it is, and any other value as CBOR. */
  append(contextId: number, value: unknown, options: Types.AppendOptions = {}): Types.TurnInfo {
    return appendTurn(this.engine, contextId, value, options);
  }

  /** The last turn, or `undefined` while there is none. */
  head(contextId: number, options: Types.ReadOptions = {}): Types.Turn | undefined {
    return lastTurns(this.engine, contextId, 1, options)[0];
  }

  /** The last `limit` turns, oldest first. */
  last(contextId: number, limit: number, options: Types.ReadOptions = {}): Types.Turn[] {
    return lastTurns(this.engine, contextId, limit, options);
  }

  /** The `limit` turns before this one, oldest first. The oldest is the next cursor. */
  before(
    contextId: number,
    turnId: number,
    limit: number,
    options: Types.ReadOptions = {},
  ): Types.Turn[] {
    return turnsBefore(this.engine, contextId, turnId, limit, options);
  }

  /** The turns at the `limit` depths from `startDepth` on, oldest first. */
  range(
    contextId: number,
    startDepth: number,
    limit: number,
    options: Types.ReadOptions = {},
  ): Types.Turn[] {
    return turnsInRange(this.engine, contextId, startDepth, limit, options);
  }

  /** Streams the whole history as it is now, oldest first. */
  replay(contextId: number, options: Types.ReadOptions = {}): IterableIterator<Types.Turn> {
    return replay(this.engine, contextId, options);
  }

  /** Reads one turn. A tombstoned one has no value. */
  turn(turnId: number, options: Types.ReadOptions = {}): Types.Turn {
    checkReadOptions(options);
    return this.engine.reader.turn(this.#row(turnId), options);
  }

  /** The turns that follow this one on any branch, oldest first. */
  children(turnId: number): Types.TurnInfo[] {
    return this.#tables.tree
      .childrenOf(this.#row(turnId))
      .map((row) => this.engine.reader.info(row));
  }

  /** This turn and its alternatives, oldest first. A root's are the roots edited from it. */
  siblings(turnId: number): Types.TurnInfo[] {
    return siblingRows(this.#tables, this.#row(turnId)).map((row) => this.engine.reader.info(row));
  }

  /** The last turn that both histories share, which may be one of the two; or `undefined`. */
  commonAncestor(turnId: number, otherTurnId: number): Types.TurnInfo | undefined {
    const row = this.#tables.tree.commonAncestor(this.#row(turnId), this.#row(otherTurnId));
    return row > 0 ? this.engine.reader.info(row) : undefined;
  }

  /** The contexts that have this turn in their history, by id. */
  contextsWith(turnId: number): Types.ContextInfo[] {
    return contextsWith(this.#tables, this.#row(turnId)).map((state) =>
      describeContext(this.#tables, state),
    );
  }

  /** The whole tree that this turn is in, as runs of turns, parents before children. */
  branches(turnId: number): Types.Branch[] {
    return branchesAround(this.#tables, this.#row(turnId));
  }

  /** Overlays a turn with a new value in every context. Earlier ones stay readable with `asOf`. */
  patch(turnId: number, value: unknown, options: Types.EncodeOptions = {}): Types.Patch {
    return addPatch(this.engine, turnId, encodePayload(value, options, this.engine.state.codecs));
  }

  /** Hides a turn in every context. A later patch brings it back. */
  tombstone(turnId: number): Types.Patch {
    return addPatch(this.engine, turnId);
  }

  /** A turn's patches and tombstones, oldest first. */
  patches(turnId: number): Types.Patch[] {
    return listPatches(this.#tables, turnId);
  }

  /** Opens a turn to stream text into. */
  createDraft(contextId: number, options: Types.DraftOptions = {}): Types.DraftInfo {
    return createDraft(this.engine, contextId, options);
  }

  /** A context's open drafts. */
  drafts(contextId: number): Types.DraftInfo[] {
    return listDrafts(this.#tables, contextId);
  }

  /** Adds text to a draft. */
  appendToDraft(draftId: number, text: string): void {
    appendToDraft(this.engine, draftId, text);
  }

  /** Ends a draft and appends `value` after its parent, as one commit. Default: the text. */
  sealDraft(draftId: number, value?: unknown, options: Types.SealOptions = {}): Types.TurnInfo {
    return sealDraft(this.engine, draftId, value, options);
  }

  /** Ends a draft and adds no turn. */
  discardDraft(draftId: number): void {
    discardDraft(this.engine, draftId);
  }

  /** A payload's bytes, by their BLAKE3. */
  blob(hash: string): Uint8Array {
    return readBlob(this.#tables, hash);
  }

  /** How a payload is stored. */
  blobInfo(hash: string): Types.BlobInfo {
    return describeBlob(this.#tables, hash);
  }

  /** Counts, sizes and settings. */
  info(): Types.StoreInfo {
    return describeStore(this.engine);
  }

  /** Finds turns whose strings hold `text`, ignoring case. */
  search(
    text: string,
    options: Types.SearchOptions & TaskOptions = {},
  ): Promise<Types.SearchHit[]> {
    return runSteps(searchTurns(this.engine, text, options), options);
  }

  /** Checks every record and payload. Changes nothing. */
  verify(options: TaskOptions = {}): Promise<VerifyReport> {
    return runSteps(verifyOpenStore(this.engine.state), options);
  }

  /** Erases what no context keeps. Ids stay, and other calls go on meanwhile. */
  compact(options: Types.CompactOptions & TaskOptions = {}): Promise<Types.CompactReport> {
    return runSteps(compactStore(this.engine, options), options);
  }

  /** Calls `listener` after each commit. Returns the function that stops this. */
  subscribe(listener: (changes: readonly Types.Change[]) => void): () => void {
    return this.engine.state.listeners.add(listener);
  }

  /** Leaves the files complete without their journal, and closes them. The volume stays open. */
  close(): void {
    this.engine.state.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  get #tables(): Tables {
    return this.engine.state.tables;
  }

  #row(turnId: number): number {
    return findTurn(this.#tables, turnId);
  }
}
