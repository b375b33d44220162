// Turns callers' ids into rows and states, or into an error that says what is missing.
import { wholeNumber } from '../base/arguments.ts';
import { OffshootError } from '../base/errors.ts';
import type { ContextState } from './tables/contexts.ts';
import type { OpenDraft } from './tables/notes.ts';
import type { Tables } from './tables/tables.ts';
import type { ContextInfo } from './types.ts';

/** A turn that no context keeps is as good as erased. */
export function findTurn({ tree }: Tables, id: number): number {
  const row = tree.rowOf(wholeNumber('A turn id', id));
  if (row > 0 && tree.isKept(row)) return row;
  throw new OffshootError('ENOENT', `There is no turn ${id}.`);
}

/** Like `findTurn`, but 0 stands for the place above the roots. */
export function findParent(tables: Tables, id: number): number {
  return id === 0 ? 0 : findTurn(tables, id);
}

export function findContext({ contexts }: Tables, id: number): ContextState {
  const state = contexts.find(wholeNumber('A context id', id));
  if (state) return state;
  throw new OffshootError('ENOENT', `There is no context ${id}.`);
}

export function findDraft({ notes }: Tables, id: number): OpenDraft {
  const draft = notes.drafts.get(wholeNumber('A draft id', id));
  if (draft) return draft;
  throw new OffshootError('ENOENT', `There is no draft ${id}: it may be sealed or discarded.`);
}

export function describeContext({ tree, notes }: Tables, state: ContextState): ContextInfo {
  const { id, head, createdAt, updatedAt } = state;
  const title = notes.titles.get(id) ?? '';
  return { id, title, headId: tree.idOf(head), length: tree.lengthOf(head), createdAt, updatedAt };
}

export function nextId(tables: Tables, kind: keyof Tables['highestIds']): number {
  const id = tables.highestIds[kind] + 1;
  if (Number.isSafeInteger(id)) return id;
  throw new OffshootError('ELIMIT', `The store has run out of ${kind} ids, which end at 2^53.`);
}
