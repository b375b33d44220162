import { anyText } from '../base/arguments.ts';
import { OffshootError } from '../base/errors.ts';
import { KIB, MAX_PAYLOAD_BYTES } from '../base/limits.ts';
import { copyValue, payloadTooLarge } from '../base/plain-value.ts';
import type { Engine } from './engine.ts';
import { findContext, findDraft, findParent, nextId } from './lookup.ts';
import type { DraftNote } from './tables/note.ts';
import type { OpenDraft } from './tables/notes.ts';
import type { Tables } from './tables/tables.ts';
import { appendTurn } from './turn-writes.ts';
import type { DraftInfo, DraftOptions, SealOptions, TurnInfo } from './types.ts';

const MAX_METADATA_LENGTH = 64 * KIB;

function describeDraft({ note: { kind, ...draft }, text }: OpenDraft): DraftInfo {
  return copyValue({ ...draft, text }, { trusted: true }) as DraftInfo;
}

/** The metadata as it will be after a reload, so that nothing changes then. */
function asJson(metadata: unknown): unknown {
  const plain = copyValue(metadata);
  let json: string;
  try {
    json = JSON.stringify(plain);
  } catch (cause) {
    throw new OffshootError('EINVAL', "A draft's metadata must be JSON.", { cause });
  }
  if (json.length <= MAX_METADATA_LENGTH) return JSON.parse(json);
  throw new OffshootError('ELIMIT', "A draft's metadata may be 64 KiB of JSON at most.");
}

export function createDraft(
  { state }: Engine,
  contextId: number,
  options: DraftOptions,
): DraftInfo {
  return state.write((tables) => {
    const { head } = findContext(tables, contextId);
    const parent = options.parentId === undefined ? head : findParent(tables, options.parentId);
    const id = nextId(tables, 'draft');
    const note: DraftNote = { kind: 'draft', id, contextId, parentId: tables.tree.idOf(parent) };
    if (options.metadata !== undefined) note.metadata = asJson(options.metadata);
    tables.notes.add(note);
    state.announce({ kind: 'draft', contextId, draftId: id });
    return describeDraft({ note, text: '' });
  });
}

export function listDrafts(tables: Tables, contextId: number): DraftInfo[] {
  findContext(tables, contextId);
  const drafts = [...tables.notes.drafts.values()];
  return drafts.filter(({ note }) => note.contextId === contextId).map(describeDraft);
}

export function appendToDraft({ state }: Engine, id: number, text: string): void {
  state.write((tables) => {
    const draft = findDraft(tables, id);
    if (draft.text.length + anyText("A draft's text", text).length > MAX_PAYLOAD_BYTES) {
      throw payloadTooLarge();
    }
    tables.notes.add({ kind: 'draft-text', id, text });
    state.announce({ kind: 'draft', contextId: draft.note.contextId, draftId: id });
  });
}

export function discardDraft({ state }: Engine, id: number): void {
  state.write((tables) => {
    const { contextId } = findDraft(tables, id).note;
    tables.notes.add({ kind: 'draft-end', id });
    state.announce({ kind: 'draft', contextId, draftId: id });
  });
}

export function sealDraft(
  engine: Engine,
  id: number,
  value: unknown,
  options: SealOptions,
): TurnInfo {
  return engine.state.write((tables) => {
    const { note, text } = findDraft(tables, id);
    const sealed = value === undefined ? text : value;
    const turn = appendTurn(engine, note.contextId, sealed, {
      ...options,
      parentId: note.parentId,
    });
    discardDraft(engine, id);
    return turn;
  });
}
