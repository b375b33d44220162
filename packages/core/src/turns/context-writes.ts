import { shortText } from '../base/arguments.ts';
import { checkHeadsMayMove, type Engine } from './engine.ts';
import { describeContext, findContext, findParent, nextId } from './lookup.ts';
import { HeadFlag } from './tables/records.ts';
import type { ContextInfo, ContextOptions } from './types.ts';

export function checkTitle({ title = '' }: ContextOptions): string {
  return shortText('A title', title);
}

/** `head` is a row, or 0 for an empty context. */
export function createContext(
  { state }: Engine,
  head: number,
  title: string,
  time = Date.now(),
): ContextInfo {
  return state.write((tables) => {
    const contextId = nextId(tables, 'context');
    const context = tables.contexts.point(contextId, head, time);
    if (title !== '') tables.notes.add({ kind: 'title', contextId, title });
    state.announce({ kind: 'create', contextId });
    return describeContext(tables, context);
  });
}

export function renameContext({ state }: Engine, contextId: number, title: string): void {
  state.write((tables) => {
    findContext(tables, contextId);
    tables.notes.add({ kind: 'title', contextId, title: shortText('A title', title) });
    state.announce({ kind: 'rename', contextId });
  });
}

export function rewindContext(engine: Engine, contextId: number, turnId: number): void {
  const { state } = engine;
  checkHeadsMayMove(engine);
  state.write((tables) => {
    findContext(tables, contextId);
    tables.contexts.point(contextId, findParent(tables, turnId), Date.now());
    state.announce({ kind: 'rewind', contextId, turnId });
  });
}

export function deleteContext({ state }: Engine, contextId: number): void {
  state.write((tables) => {
    findContext(tables, contextId);
    for (const [id, { note }] of tables.notes.drafts) {
      if (note.contextId === contextId) tables.notes.add({ kind: 'draft-end', id });
    }
    tables.contexts.point(contextId, 0, Date.now(), HeadFlag.deleted);
    state.announce({ kind: 'delete', contextId });
  });
}

export function dropLeftBranches({ state }: Engine): void {
  state.write(({ contexts }) => {
    for (const { id, head, updatedAt, leftTips } of contexts.all()) {
      if (leftTips.size > 0) contexts.point(id, head, updatedAt, HeadFlag.dropsLeftBranches);
    }
  });
}
