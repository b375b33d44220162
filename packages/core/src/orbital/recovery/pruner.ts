import { compareNames, joinPath } from '../../fs/path.ts';
import type { Address } from '../encoding/address.ts';
import { Damage, orDamage } from '../damage.ts';
import { nodeOf } from '../tree/directory.ts';
import {
  emptyRoot,
  nodesBelow,
  type Child,
  type Directory,
  type Entry,
  type NodeRef,
} from '../tree/entry.ts';
import { fold } from '../tree/fold.ts';
import type { NodeStore, Tree } from '../tree/node-store.ts';
import { referencesOf } from '../upkeep/references.ts';

/** Cuts out of trees what the store lacks. */
export class Pruner {
  readonly #nodes: NodeStore;
  readonly #wholeness = new Map<Address, boolean>();

  constructor(nodes: NodeStore) {
    this.#nodes = nodes;
  }

  /** Whether an object is there, with all that it leads to. */
  isWhole(top: Address): boolean {
    const { index } = this.#nodes.content;
    const partsOf = (address: Address): Address[] | Damage =>
      orDamage(() =>
        referencesOf(this.#nodes, address, index.kind(this.#nodes.content.numberOf(address))),
      );
    return fold<Address, boolean>(top, {
      known: (address) => (index.find(address) < 0 ? false : this.#wholeness.get(address)),
      parts(address) {
        const parts = partsOf(address);
        return parts instanceof Damage ? [] : parts;
      },
      combine: (address, isWhole) => {
        const parts = partsOf(address);
        const result = !(parts instanceof Damage) && parts.every(isWhole);
        this.#wholeness.set(address, result);
        return result;
      },
    });
  }

  /** `onLoss` gets the rest of a sentence for each thing that is left out. */
  prune(tree: Tree, onLoss: (loss: string) => void): Tree {
    if (typeof tree === 'string' && this.isWhole(tree)) return tree;
    const root = orDamage(() => this.#nodes.rootOf(tree));
    if (root instanceof Damage) {
      onLoss('all its files are lost');
      return emptyRoot({ uid: 0, gid: 0 });
    }
    const paths = new Map<NodeRef, string>([[root.children, '/']]);
    const kept = new Map<NodeRef, Child[]>();
    const children = fold<NodeRef, NodeRef>(root.children, {
      known: (ref) => (typeof ref === 'string' && this.isWhole(ref) ? ref : undefined),
      parts: (ref) => {
        const found = this.#savedChildren(ref, paths.get(ref) as string, onLoss);
        kept.set(ref, found);
        return found.flatMap(({ name, entry }) => {
          if (entry.type !== 'directory') return [];
          paths.set(entry.children, joinPath(paths.get(ref) as string, name));
          return [entry.children];
        });
      },
      combine: (ref, pruned) =>
        nodeOf(
          (kept.get(ref) ?? []).map(({ name, entry }) => ({
            name,
            entry:
              entry.type === 'directory' ? { ...entry, children: pruned(entry.children) } : entry,
          })),
        ),
    });
    return { ...(this.#saved(root, '/', onLoss) as Directory), children };
  }

  #savedChildren(top: NodeRef, directory: string, onLoss: (loss: string) => void): Child[] {
    const children: Child[] = [];
    const refs = new Set([top]);
    for (const ref of refs) {
      const node = orDamage(() => this.#nodes.load(ref));
      if (node instanceof Damage)
        onLoss(`entries of the directory ${JSON.stringify(directory)} are lost`);
      else if ('slots' in node) for (const slot of nodesBelow(node)) refs.add(slot);
      else {
        for (const { name, entry } of node.children) {
          const saved = this.#saved(entry, joinPath(directory, name), onLoss);
          if (saved) children.push({ name, entry: saved });
        }
      }
    }
    return children.sort((a, b) => compareNames(a.name, b.name));
  }

  #saved(entry: Entry, path: string, onLoss: (loss: string) => void): Entry | undefined {
    if (entry.type === 'file' && entry.content.size > 0 && !this.isWhole(entry.content.address)) {
      onLoss(`the file ${JSON.stringify(path)} is lost`);
      return undefined;
    }
    const { attributes } = entry.metadata;
    if (!attributes || this.isWhole(attributes)) return entry;
    onLoss(`the attributes of ${JSON.stringify(path)} are lost`);
    return { ...entry, metadata: { ...entry.metadata, attributes: undefined } };
  }
}
