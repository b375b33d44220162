import { u64 } from '../../codec/layout.ts';
import { piecesOf } from '../../fs/content.ts';
import { nameToBytes } from '../../fs/path.ts';
import { BLOCK_BYTES } from '../blocks/allocator.ts';
import { readContent, type Content } from '../content/block-tree.ts';
import { PIECE_BYTES } from '../content/content-builder.ts';
import { hash256, hashOf, type Address } from '../encoding/address.ts';
import { Writer } from '../encoding/cursor.ts';
import { address, byte, fixed } from '../encoding/shapes.ts';
import { childrenIn, sortedChildren } from './directory.ts';
import { nodesBelow, type Entry, type NodeRef } from './entry.ts';
import { fold } from './fold.ts';
import { ENTRY_BYTES, type NodeStore } from './node-store.ts';
import { sizeOfEntry } from './stat.ts';

/** The specification's `TreeEntryType`. It has none for devices, so they are left out. */
const TREE_ENTRY_TYPES: Partial<Record<Entry['type'], number>> = {
  file: 0,
  directory: 1,
  symlink: 2,
};
const size = fixed(u64);

const keyOf = (object: Address): string => `hash ${object}`;

/** The specified hash. It is computed when asked for, so that an edit never reads a whole file. */
export function specifiedHash(nodes: NodeStore, entry: Entry): Address {
  if (entry.type === 'file') return fileHash(nodes, entry.content);
  if (entry.type === 'directory') return treeHash(nodes, entry.children);
  const target = entry.type === 'symlink' ? entry.target : '';
  return hashOf(nodes.content.codecs, nameToBytes(target));
}

function fileHash(nodes: NodeStore, content: Content): Address {
  if (content.size <= BLOCK_BYTES) return content.address;
  const cached = nodes.cache.get(keyOf(content.address)) as Address | undefined;
  if (cached) return cached;
  const running = nodes.content.codecs.startBlake3();
  const read = (into: Uint8Array, at: number): number => {
    readContent(nodes.content, content, into, at);
    return into.length;
  };
  for (const piece of piecesOf({ size: content.size, read }, PIECE_BYTES)) running.update(piece);
  const hash = hash256.read(running.digest(), 0);
  nodes.cache.set(keyOf(content.address), hash, ENTRY_BYTES);
  return hash;
}

function treeHash(nodes: NodeStore, top: NodeRef): Address {
  return fold<NodeRef, Address>(top, {
    known: (ref) =>
      typeof ref === 'string' ? (nodes.cache.get(keyOf(ref)) as Address | undefined) : undefined,
    parts: (ref) => nodesBelow({ children: childrenIn(nodes, ref) }),
    combine(ref, hashBelow) {
      const input = new Writer();
      for (const { name, entry } of sortedChildren(nodes, ref)) {
        const type = TREE_ENTRY_TYPES[entry.type];
        if (type === undefined) continue;
        input.append(nameToBytes(name));
        byte.write(input, type);
        const isTree = entry.type === 'directory';
        address.write(input, isTree ? hashBelow(entry.children) : specifiedHash(nodes, entry));
        size.write(input, sizeOfEntry(entry));
      }
      const hash = hashOf(nodes.content.codecs, input.view());
      if (typeof ref === 'string') nodes.cache.set(keyOf(ref), hash, ENTRY_BYTES);
      return hash;
    },
  });
}
