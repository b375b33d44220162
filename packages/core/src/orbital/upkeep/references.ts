import { addressesIn } from '../content/block-tree.ts';
import { KIND } from '../content/object-index.ts';
import type { Address } from '../encoding/address.ts';
import { nodesBelow, type Entry, type NodeRef } from '../tree/entry.ts';
import type { NodeStore } from '../tree/node-store.ts';

/** An entry's content and attributes, without what is below a directory. */
function objectsOf(entry: Entry): Address[] {
  const { attributes } = entry.metadata;
  const objects = attributes ? [attributes] : [];
  if (entry.type === 'file' && entry.content.size > 0) objects.push(entry.content.address);
  return objects;
}

/** The objects that a stored one names. */
export function referencesOf(nodes: NodeStore, address: Address, kind: number): Address[] {
  if (kind === KIND.content) return [];
  if (kind === KIND.blockList) return addressesIn(nodes.content.get(address));
  let refs: NodeRef[];
  if (kind === KIND.root) {
    const root = nodes.rootOf(address);
    refs = [root.children, ...objectsOf(root)];
  } else {
    const node = nodes.load(address);
    const own = 'slots' in node ? [] : node.children.flatMap(({ entry }) => objectsOf(entry));
    refs = [...nodesBelow(node), ...own];
  }
  return refs as Address[];
}
