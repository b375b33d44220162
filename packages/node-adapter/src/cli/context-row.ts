import type { ContextInfo } from '@offshoot/core/turns/types.ts';
import { counted } from './wording.ts';

/** How every command shows a context to programs. */
export function contextJson({ id, headId, title, length }: ContextInfo): object {
  return { id, head: headId, title, length };
}

/** How every command shows a context to people. */
export function contextLine({ id, headId, title, length }: ContextInfo): string {
  const extent = length === 0 ? 'empty' : `${counted(length, 'turn')}, head ${headId}`;
  return `context ${id} (${extent})${title === '' ? '' : `: ${title}`}`;
}
