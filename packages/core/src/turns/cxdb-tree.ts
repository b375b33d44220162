import { isBytes } from '../base/plain-value.ts';

const Key = { kind: '2', hash: '5' } as const;
const DIRECTORY = 1;

export interface TreeLink {
  hash: Uint8Array;
  isTree: boolean;
}

/** What a decoded directory of a CXDB client refers to. Any other value refers to nothing. */
export function linksOf(tree: unknown): TreeLink[] {
  if (!Array.isArray(tree)) return [];
  return tree.flatMap((entry: Record<string, unknown> | null) => {
    const hash = entry?.[Key.hash];
    return isBytes(hash) && hash.length === 32
      ? [{ hash, isTree: entry?.[Key.kind] === DIRECTORY }]
      : [];
  });
}
