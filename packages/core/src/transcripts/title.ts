import { MAX_NAME_LENGTH } from '../base/limits.ts';
import type { JsonObject, Message } from './conversation.ts';
import { userTextOf } from './message-shape.ts';

const EXCERPT_LENGTH = 80;

/** The conversation's own title, or else the start of what the user first said, or the file's name. */
export function titleOf(holder: JsonObject, messages: readonly Message[], file: string): string {
  for (const own of [holder.title, holder.name]) {
    if (typeof own === 'string' && own.trim() !== '') return shorten(own.trim(), MAX_NAME_LENGTH);
  }
  for (const { value } of messages) {
    const start = userTextOf(value).slice(0, MAX_NAME_LENGTH).replace(/\s+/g, ' ');
    if (start !== '') return shorten(start, EXCERPT_LENGTH);
  }
  return shorten(file.replace(/^.*[/\\]/s, ''), MAX_NAME_LENGTH);
}

function shorten(text: string, length: number): string {
  if (text.length <= length) return text;
  // The cut must not fall between the halves of a surrogate pair.
  const start = text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, '');
  return `${start.trimEnd()}…`;
}
