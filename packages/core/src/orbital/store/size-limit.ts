import { KIB, MIB } from '../../base/limits.ts';
import { nameToBytes } from '../../fs/path.ts';
import { BLOCK_BYTES } from '../blocks/allocator.ts';
import { nodesBelow, type DirectoryNode, type NodeRef } from '../tree/entry.ts';
import { fold } from '../tree/fold.ts';
import { sizeOfEntry } from '../tree/stat.ts';
import type { Components } from './image-state.ts';

export type Purpose = 'writing' | 'deleting' | 'collecting';

export const MIN_LIMIT_BYTES = 64 * KIB;

const DELETION_BYTES = 8 * KIB;
// Generous sizes of what a collection writes.
const CATALOG_ROW_BYTES = 64;
const NODE_BYTES = 250;
const CHILD_BYTES = 120;
const SLOT_BYTES = 32;

/** Keeps an image under `maxBytes`, with room held back so that a full one can delete and collect. */
export class SizeLimit {
  readonly #components: Components;
  readonly #maxBytes: number;
  readonly #unstoredBytes = new WeakMap<DirectoryNode, number>();

  constructor(components: Components, maxBytes: number) {
    this.#components = components;
    this.#maxBytes = maxBytes;
  }

  /** Sets how far the block service may go. */
  allow(purpose: Purpose): void {
    const { blocks, content, catalog } = this.#components;
    blocks.limitBytes = this.#maxBytes;
    if (purpose === 'collecting') return;
    // Each round of a collection writes the whole index and a new log beside the last round's.
    const checkpointBytes = content.index.sizeBytes + catalog.rowCount * CATALOG_ROW_BYTES;
    blocks.limitBytes -= 2 * (checkpointBytes + 2 * BLOCK_BYTES);
    if (purpose === 'writing')
      blocks.limitBytes -= DELETION_BYTES + Math.min(this.#maxBytes / 16, 4 * MIB);
  }

  /** Throws unless the directories that only the log holds could still be stored. */
  checkRoomToStore(): void {
    if (this.#maxBytes === Infinity) return;
    const { blocks, catalog } = this.#components;
    let sizeBytes = blocks.allocator.usedBlocks * BLOCK_BYTES;
    for (const name of catalog.branches.changed) {
      const tree = catalog.branches.rows.get(name);
      if (typeof tree === 'object') sizeBytes += NODE_BYTES + this.#bytesToStore(tree.children);
    }
    if (sizeBytes > blocks.limitBytes) throw blocks.noSpace();
  }

  #bytesToStore(top: NodeRef): number {
    const { nodes } = this.#components;
    return fold<NodeRef, number>(top, {
      known: (ref) => (typeof ref === 'string' ? 0 : this.#unstoredBytes.get(ref)),
      parts: (ref) => nodesBelow(nodes.load(ref)),
      combine: (ref, bytesOf) => {
        const node = nodes.load(ref);
        const sizeBytes = nodesBelow(node).reduce(
          (sum, part) => sum + bytesOf(part),
          ownBytes(node),
        );
        this.#unstoredBytes.set(node, sizeBytes);
        return sizeBytes;
      },
    });
  }
}

function ownBytes(node: DirectoryNode): number {
  if ('slots' in node) return NODE_BYTES + node.slots.length * SLOT_BYTES;
  let sizeBytes = NODE_BYTES;
  for (const { name, entry } of node.children) {
    sizeBytes +=
      CHILD_BYTES + nameToBytes(name).length + (entry.type === 'symlink' ? sizeOfEntry(entry) : 0);
  }
  return sizeBytes;
}
