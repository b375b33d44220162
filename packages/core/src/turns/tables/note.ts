/** The highest ids so far, which compaction would otherwise forget along with their owners. */
export interface HighestIds {
  turn: number;
  context: number;
  draft: number;
  patch: number;
}

export interface PatchNote {
  kind: 'patch';
  seq: number;
  turnId: number;
  createdAt: number;
  /** Absent for a tombstone. */
  payload?: { hash: string; codec: number; size: number };
}

export interface DraftNote {
  kind: 'draft';
  id: number;
  contextId: number;
  parentId: number;
  metadata?: unknown;
}

/** One record of what CXDB's files have no place for. */
export type Note =
  | { kind: 'title'; contextId: number; title: string }
  | PatchNote
  | DraftNote
  | { kind: 'draft-text'; id: number; text: string }
  | { kind: 'draft-end'; id: number }
  /** Roots have no parent to make them siblings, so alternatives share a family id. */
  | { kind: 'family'; rootId: number; familyId: number }
  | ({ kind: 'ids' } & HighestIds);

const FIELDS: Record<Note['kind'], { numbers: string[]; text?: string }> = {
  title: { numbers: ['contextId'], text: 'title' },
  patch: { numbers: ['seq', 'turnId', 'createdAt'] },
  draft: { numbers: ['id', 'contextId', 'parentId'] },
  'draft-text': { numbers: ['id'], text: 'text' },
  'draft-end': { numbers: ['id'] },
  family: { numbers: ['rootId', 'familyId'] },
  ids: { numbers: ['turn', 'context', 'draft', 'patch'] },
};

export function fieldsOf(value: unknown): Record<string, unknown> {
  return typeof value === 'object' && value !== null ? (value as Record<string, unknown>) : {};
}

export function isCount(value: unknown): boolean {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

function isPayload(value: unknown): boolean {
  const { hash, codec, size } = fieldsOf(value);
  return typeof hash === 'string' && /^[0-9a-f]{64}$/.test(hash) && isCount(codec) && isCount(size);
}

export function isNote(value: unknown): value is Note {
  const fields = fieldsOf(value);
  if (typeof fields.kind !== 'string' || !Object.hasOwn(FIELDS, fields.kind)) return false;
  const { numbers, text } = FIELDS[fields.kind as Note['kind']];
  return (
    numbers.every((name) => isCount(fields[name])) &&
    (text === undefined || typeof fields[text] === 'string') &&
    (fields.payload === undefined || isPayload(fields.payload))
  );
}
