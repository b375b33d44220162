import type { ContextInfo, TurnInfo } from 'offshoot';

const MAX_TITLE_LENGTH = 200;

export function titleOf({ id, title }: ContextInfo): string {
  return title || `Context ${id}`;
}

/** What tells a branch apart goes first, since a long title is cut off at its end. */
export function branchTitle(how: 'Fork' | 'Edit', from: ContextInfo, turn: TurnInfo): string {
  const base = titleOf(from).replace(/^(?:Fork|Edit) at \d+ · /, '');
  return `${how} at ${turn.depth + 1} · ${base}`.slice(0, MAX_TITLE_LENGTH).toWellFormed();
}
