import type { ImageInfo } from '../../fs/image.ts';
import { nodesBelow, type NodeRef } from './entry.ts';
import { fold } from './fold.ts';
import { ENTRY_BYTES, type NodeStore, type Tree } from './node-store.ts';

type Totals = Pick<ImageInfo, 'files' | 'directories' | 'contentBytes'>;

/** Stored nodes' totals are cached, so asking again after a change looks only at what changed. */
export function totalsOf(nodes: NodeStore, tree: Tree): Totals {
  const keyOf = (address: string): string => `totals ${address}`;
  return fold<NodeRef, Totals>(nodes.rootOf(tree).children, {
    known: (ref) =>
      typeof ref === 'string' ? (nodes.cache.get(keyOf(ref)) as Totals | undefined) : undefined,
    parts: (ref) => nodesBelow(nodes.load(ref)),
    combine(ref, totalsBelow) {
      const node = nodes.load(ref);
      const totals = { files: 0, directories: 0, contentBytes: 0 };
      for (const { files, directories, contentBytes } of nodesBelow(node).map(totalsBelow)) {
        totals.files += files;
        totals.directories += directories;
        totals.contentBytes += contentBytes;
      }
      for (const { entry } of 'slots' in node ? [] : node.children) {
        totals[entry.type === 'directory' ? 'directories' : 'files']++;
        if (entry.type === 'file') totals.contentBytes += entry.content.size;
      }
      if (typeof ref === 'string') nodes.cache.set(keyOf(ref), totals, ENTRY_BYTES);
      return totals;
    },
  });
}
