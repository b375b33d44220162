import { isBytes } from '../base/plain-value.ts';

const Key = { name: '1', kind: '2', mode: '3', size: '4', hash: '5' } as const;
const TYPES = ['file', 'directory', 'symlink'] as const;

export interface TreeEntry {
  name: string;
  /** Undefined for a kind that CXDB does not have. */
  type: (typeof TYPES)[number] | undefined;
  mode: number;
  size: number;
  hash: Uint8Array;
}

/** The entries of a decoded directory of a CXDB client. Any other value has none. */
export function entriesOf(tree: unknown): TreeEntry[] {
  if (!Array.isArray(tree)) return [];
  return tree.flatMap((entry: Record<string, unknown> | null) => {
    const hash = entry?.[Key.hash];
    if (!entry || !isBytes(hash) || hash.length !== 32) return [];
    const name = entry[Key.name];
    return {
      name: typeof name === 'string' ? name : '',
      type: TYPES[countOf(entry[Key.kind])],
      mode: countOf(entry[Key.mode]) & 0o7777,
      size: countOf(entry[Key.size]),
      hash,
    };
  });
}

export interface TreeLink {
  hash: Uint8Array;
  isTree: boolean;
}

export function linksOf(tree: unknown): TreeLink[] {
  return entriesOf(tree).map(({ hash, type }) => ({ hash, isTree: type === 'directory' }));
}

function countOf(value: unknown): number {
  return Number.isSafeInteger(value) ? Math.max(0, value as number) : 0;
}
