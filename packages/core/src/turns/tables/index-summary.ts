import { fromUtf8 } from '../../base/bytes.ts';
import type { PackTotals } from './blob-pack.ts';
import type { HeadRecord } from './contexts.ts';
import { fieldsOf, isCount, isNote, type Note } from './note.ts';
import type { TurnType } from './turn-meta.ts';

/** All of the index cache that is not a column. */
export interface Summary {
  /** The cache holds as long as each file still has these bytes at this size. */
  files: { size: number; tailCrc: number }[];
  columns: { length: number; crc: number }[];
  pack: PackTotals;
  payloadBytes: number;
  types: TurnType[];
  heads: HeadRecord[];
  notes: Note[];
}

type Check = (value: unknown) => boolean;

function counts(...names: string[]): Check {
  return (value) => names.every((name) => isCount(fieldsOf(value)[name]));
}

function isListOf(value: unknown, check: Check): boolean {
  return Array.isArray(value) && value.every(check);
}

export function parseSummary(json: Uint8Array): Summary | undefined {
  let summary: Record<string, unknown>;
  try {
    summary = fieldsOf(JSON.parse(fromUtf8(json)));
  } catch {
    return undefined;
  }
  const isValid =
    isListOf(summary.files, counts('size', 'tailCrc')) &&
    isListOf(summary.columns, counts('length', 'crc')) &&
    counts('uniqueBytes', 'storedBytes')(summary.pack) &&
    isCount(summary.payloadBytes) &&
    isListOf(
      summary.types,
      (type) => counts('version')(type) && typeof fieldsOf(type).name === 'string',
    ) &&
    isListOf(summary.heads, counts('contextId', 'headId', 'flags', 'time')) &&
    isListOf(summary.notes, isNote);
  return isValid ? (summary as unknown as Summary) : undefined;
}
