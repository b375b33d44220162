import { countOrAll, shortText } from '../base/arguments.ts';
import { fromUtf8 } from '../base/bytes.ts';
import { isBytes } from '../base/plain-value.ts';
import type { Steps } from '../base/steps.ts';
import { keeperOf } from './branches.ts';
import type { Engine } from './engine.ts';
import { findContext } from './lookup.ts';
import type { SearchHit, SearchOptions } from './types.ts';

const DEFAULT_LIMIT = 100;
const BEFORE_LENGTH = 40;
const AFTER_LENGTH = 100;
/** Base64 holds every short word sooner or later. */
const EMBEDDED_FILE = /^data:[^,]{0,200};base64,/;

export function* searchTurns(
  engine: Engine,
  text: string,
  options: SearchOptions,
): Steps<SearchHit[]> {
  const { state, reader } = engine;
  const { contextId } = options;
  const limit = countOrAll('`limit`', options.limit ?? DEFAULT_LIMIT);
  const literal = shortText('The text to find', text).replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
  const pattern = new RegExp(literal, 'iu');
  const start = state.tables;
  const first = contextId === undefined ? start.tree.count : findContext(start, contextId).head;
  const total = contextId === undefined ? first : start.tree.lengthOf(first);
  const hits: SearchHit[] = [];
  // The place is kept as an id, since compaction may renumber the rows between two steps.
  let nextId = text === '' ? 0 : start.tree.idOf(first);
  for (let done = 0; nextId > 0 && hits.length < limit; done++) {
    const { tables } = state;
    const { tree } = tables;
    const row = contextId === undefined ? tree.firstRowFrom(nextId + 1) - 1 : tree.rowOf(nextId);
    nextId = tree.idOf(contextId === undefined ? Math.max(0, row - 1) : tree.parentOf(row));
    if (tree.isKept(row) && !reader.isHidden(row, {})) {
      const { id: turnId, depth, value } = reader.turn(row, {}, false);
      const snippet = findIn(isBytes(value) ? asText(value) : value, pattern);
      const keeper = snippet === undefined ? undefined : (contextId ?? keeperOf(tables, row));
      if (snippet !== undefined && keeper !== undefined) {
        hits.push({ turnId, depth, contextId: keeper, snippet });
      }
    }
    yield { phase: 'Searching', done, total };
  }
  return hits;
}

function asText(bytes: Uint8Array): string {
  return bytes.includes(0) ? '' : fromUtf8(bytes);
}

function findIn(value: unknown, pattern: RegExp): string | undefined {
  if (typeof value === 'string')
    return EMBEDDED_FILE.test(value) ? undefined : snippetOf(value, pattern);
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return undefined;
  const items =
    value instanceof Map || value instanceof Set ? value.values() : Object.values(value);
  for (const item of items) {
    const snippet = findIn(item, pattern);
    if (snippet !== undefined) return snippet;
  }
  return undefined;
}

function snippetOf(text: string, pattern: RegExp): string | undefined {
  const match = pattern.exec(text);
  if (!match) return undefined;
  const start = Math.max(0, match.index - BEFORE_LENGTH);
  const end = match.index + match[0].length + AFTER_LENGTH;
  const around = text.slice(start, end).replace(/^[\udc00-\udfff]|[\ud800-\udbff]$/g, '');
  return `${start > 0 ? '…' : ''}${around.replace(/\s+/g, ' ')}${end < text.length ? '…' : ''}`;
}
