import { MAX_U32, shortText, wholeNumber } from '../base/arguments.ts';
import { equalBytes, toHex } from '../base/bytes.ts';
import { OffshootError } from '../base/errors.ts';
import { checkTitle, createContext } from './context-writes.ts';
import { checkHeadsMayMove, type Engine } from './engine.ts';
import { findContext, findParent, findTurn, nextId } from './lookup.ts';
import { encodePayload, type Payload } from './payload.ts';
import type { TurnType } from './tables/turn-meta.ts';
import type { Tables } from './tables/tables.ts';
import type { AppendOptions, ContextInfo, ContextOptions, TurnInfo, TurnOptions } from './types.ts';

/** A turn that has passed every check, so that a refusal never has anything to undo. */
export interface Prepared {
  payload: Payload;
  type: TurnType;
}

export function prepareTurn({ state }: Engine, value: unknown, options: TurnOptions): Prepared {
  const payload = encodePayload(value, options, state.codecs);
  const { type = payload.isValue ? 'offshoot.Value' : 'offshoot.Bytes', typeVersion = 1 } = options;
  const name = shortText('`type`', type).toWellFormed();
  return { payload, type: { name, version: wholeNumber('`typeVersion`', typeVersion, MAX_U32) } };
}

/** Adds a turn that no context holds yet, as the tree's last row. Call it inside a write. */
export function addTurn(
  engine: Engine,
  parent: number,
  { payload, type }: Prepared,
  createdAt = Date.now(),
): TurnInfo {
  const { tables } = engine.state;
  const { bytes, codec, hash } = payload;
  const [id, size] = [nextId(tables, 'turn'), bytes.length];
  tables.blobs.put(hash, bytes, engine.compress);
  tables.log.add({ id, parent, type, codec, hash, size, createdAt });
  tables.contexts.startCopy();
  return {
    id,
    parentId: tables.tree.idOf(parent),
    depth: tables.tree.lengthOf(parent),
    type: type.name,
    typeVersion: type.version,
    codec,
    hash: toHex(hash),
    size,
    createdAt,
  };
}

/** Makes a new root a sibling of an earlier one. */
export function joinFamily({ notes }: Tables, rootId: number, siblingId: number): void {
  notes.add({ kind: 'family', rootId, familyId: notes.families.get(siblingId) ?? siblingId });
}

export function appendTurn(
  engine: Engine,
  contextId: number,
  value: unknown,
  options: AppendOptions,
): TurnInfo {
  checkHeadsMayMove(engine);
  return engine.state.write((tables) => {
    const { tree } = tables;
    const { head } = findContext(tables, contextId);
    const { parentId, expectedHeadId, idempotencyKey: key, retry } = options;
    const prepared = prepareTurn(engine, value, options);
    const repeated =
      key === undefined ? 0 : findRepeat(tables, contextId, key, prepared.payload, retry);
    if (repeated > 0) return engine.reader.info(repeated);
    if (expectedHeadId !== undefined) checkHead(contextId, tree.idOf(head), expectedHeadId);
    const parent = parentId === undefined ? head : findParent(tables, parentId);

    const root = engine.sealFiles?.(contextId, parent);
    const turn = addTurn(engine, parent, prepared);
    if (root) attachToLast(tables, turn, root);
    if (parent === 0 && head > 0) joinFamily(tables, turn.id, tree.idOf(tree.ancestor(head, 1)));
    tables.contexts.point(contextId, tree.count, turn.createdAt);
    if (key !== undefined) tables.keys.add([contextId, key, turn.id], retry);
    engine.state.announce({ kind: 'append', contextId, turnId: turn.id });
    return turn;
  });
}

export function editTurn(
  engine: Engine,
  turnId: number,
  value: unknown,
  options: ContextOptions & TurnOptions,
): ContextInfo {
  return engine.state.write((tables) => {
    const original = findTurn(tables, turnId);
    const [parent, root] = [tables.tree.parentOf(original), tables.roots.rootOf(original)];
    const title = checkTitle(options);
    const turn = addTurn(engine, parent, prepareTurn(engine, value, options));
    if (root) attachToLast(tables, turn, root);
    if (parent === 0) joinFamily(tables, turn.id, turnId);
    const context = createContext(engine, tables.tree.count, title, turn.createdAt);
    engine.state.announce({ kind: 'append', contextId: context.id, turnId: turn.id });
    return context;
  });
}

function attachToLast({ roots, tree }: Tables, turn: TurnInfo, root: Uint8Array): void {
  roots.attach(tree.count, root);
  turn.filesRoot = toHex(root);
}

function findRepeat(
  tables: Tables,
  contextId: number,
  key: string,
  payload: Payload,
  retry: AppendOptions['retry'],
): number {
  const turnId = tables.keys.turnIdOf(contextId, shortText('`idempotencyKey`', key), retry);
  const row = tables.tree.rowOf(turnId ?? 0);
  if (row === 0 || !tables.tree.isKept(row)) return 0;
  if (equalBytes(tables.log.read(row).hash, payload.hash)) return row;
  throw new OffshootError(
    'ECONFLICT',
    `This idempotency key made turn ${tables.tree.idOf(row)}, which has another payload. Use a new key for a new turn.`,
  );
}

function checkHead(contextId: number, headId: number, expectedHeadId: number): void {
  if (wholeNumber('`expectedHeadId`', expectedHeadId) === headId) return;
  throw new OffshootError(
    'ECONFLICT',
    `The head of context ${contextId} is ${headId}, not the expected ${expectedHeadId}. Read it again, and then retry.`,
  );
}
