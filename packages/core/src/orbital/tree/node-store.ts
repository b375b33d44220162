import { LruCache } from '../../base/lru-cache.ts';
import type { ContentStore } from '../content/content-store.ts';
import { KIND, type Kind } from '../content/object-index.ts';
import type { Address } from '../encoding/address.ts';
import { Writer } from '../encoding/cursor.ts';
import { encode } from '../encoding/shapes.ts';
import { nodesBelow, type Directory, type DirectoryNode, type NodeRef } from './entry.ts';
import { fold } from './fold.ts';
import { entryShape, nodeShape } from './node-format.ts';

/** A whole tree: the address of its root, or a root that has changed since it was stored. */
export type Tree = Address | Directory;

/** Roughly what a decoded entry takes on the heap. */
export const ENTRY_BYTES = 400;
const FORK_BYTES = 1600;

type Put = (kind: Kind, bytes: Uint8Array) => Address;

/** Reads and stores directory nodes, through the metadata cache. */
export class NodeStore {
  readonly content: ContentStore;
  /** Decoded nodes and roots by their address, and facts derived from them by a longer key. */
  readonly cache: LruCache<string, unknown>;
  readonly #scratch = new Writer();

  constructor(content: ContentStore, cacheBytes: number) {
    this.content = content;
    this.cache = new LruCache(cacheBytes);
  }

  load(ref: NodeRef): DirectoryNode {
    if (typeof ref !== 'string') return ref;
    const cached = this.cache.get(ref) as DirectoryNode | Directory | undefined;
    if (cached && !('type' in cached)) return cached;
    return this.#remember(ref, this.content.parse(ref, nodeShape));
  }

  rootOf(tree: Tree): Directory {
    if (typeof tree !== 'string') return tree;
    const cached = this.cache.get(tree) as DirectoryNode | Directory | undefined;
    if (cached && 'type' in cached) return cached;
    const root = this.content.parse(tree, entryShape);
    if (root.type !== 'directory') throw this.content.damage(tree, 'is no directory');
    this.cache.set(tree, root, ENTRY_BYTES);
    return root;
  }

  /** Stores the nodes that have changed. */
  store(tree: Tree): Address {
    return this.#seal(tree, (kind, bytes) => this.content.put(kind, bytes));
  }

  storeNode(ref: NodeRef): Address {
    return this.#sealNode(ref, (kind, bytes) => this.content.put(kind, bytes));
  }

  /** What `store` would return. */
  addressOf(tree: Tree): Address {
    return this.#seal(tree, (kind, bytes) => this.content.addressOf(kind, bytes));
  }

  #seal(tree: Tree, put: Put): Address {
    if (typeof tree === 'string') return tree;
    const root = { ...tree, children: this.#sealNode(tree.children, put) };
    const address = put(KIND.root, encode(entryShape, root, this.#scratch));
    this.cache.set(address, root, ENTRY_BYTES);
    return address;
  }

  #sealNode(top: NodeRef, put: Put): Address {
    const isUnstored = (ref: NodeRef): boolean => typeof ref !== 'string';
    return fold<NodeRef, Address>(top, {
      known: (ref) => (typeof ref === 'string' ? ref : undefined),
      parts: (ref) => nodesBelow(this.load(ref)).filter(isUnstored),
      combine: (ref, addressOf) => {
        const node = withAddresses(this.load(ref), addressOf);
        const address = put(KIND.directory, encode(nodeShape, node, this.#scratch));
        this.#remember(address, node);
        return address;
      },
    });
  }

  #remember(address: Address, node: DirectoryNode): DirectoryNode {
    const sizeBytes = 'slots' in node ? FORK_BYTES : (node.children.length + 1) * ENTRY_BYTES;
    this.cache.set(address, node, sizeBytes);
    return node;
  }
}

function withAddresses(node: DirectoryNode, addressOf: (ref: NodeRef) => Address): DirectoryNode {
  if ('slots' in node) {
    const slots = node.slots.map((slot) => (typeof slot === 'object' ? addressOf(slot) : slot));
    return { count: node.count, slots };
  }
  return {
    children: node.children.map((child) => {
      const { name, entry } = child;
      if (entry.type !== 'directory' || typeof entry.children === 'string') return child;
      return { name, entry: { ...entry, children: addressOf(entry.children) } };
    }),
  };
}
