import { compareNames } from '../../fs/path.ts';
import { countRepeats } from '../../fs/repeats.ts';
import type { Child, DirectoryNode, Entry, NodeRef } from './entry.ts';
import { EMPTY_NODE, nodesBelow } from './entry.ts';
import { FORK_SLOTS } from './node-format.ts';
import type { NodeStore } from './node-store.ts';

/**
 * A node is a leaf exactly if it has no more entries than this, or the hash is used up. So the same
 * entries always give the same nodes, in whatever order they came.
 */
const LEAF_ENTRIES = 32;
const MAX_DEPTH = 8;

/** 32-bit FNV-1a over the UTF-16 code units. */
function hashOf(name: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < name.length; at++) hash = Math.imul(hash ^ name.charCodeAt(at), 0x01000193);
  return hash;
}

function slotOf(hash: number, depth: number): number {
  return (hash >>> (4 * depth)) & (FORK_SLOTS - 1);
}

function countOf(node: DirectoryNode): number {
  return 'slots' in node ? node.count : node.children.length;
}

export function findChild(nodes: NodeStore, top: NodeRef, name: string): Entry | undefined {
  const hash = hashOf(name);
  let node = nodes.load(top);
  for (let depth = 0; 'slots' in node; depth++) {
    node = nodes.load(node.slots[slotOf(hash, depth)] ?? EMPTY_NODE);
  }
  return node.children.find((child) => child.name === name)?.entry;
}

/** In no useful order. */
export function childrenIn(nodes: NodeStore, top: NodeRef): Child[] {
  const children: Child[] = [];
  // A name is in one slot only, so a node that is named twice has nothing more to give.
  const refs = new Set([top]);
  for (const ref of refs) {
    const node = nodes.load(ref);
    if (!('slots' in node)) for (const child of node.children) children.push(child);
    else for (const slot of node.slots) if (slot) refs.add(slot);
  }
  return children;
}

/** A fork counts as an entry, so that forks which lead to no entries are bounded too. */
export function repeatsBelow(nodes: NodeStore, top: NodeRef): number {
  return countRepeats(top, (ref) => {
    const node = nodes.load(ref);
    return { entries: 'slots' in node ? 1 : node.children.length, below: nodesBelow(node) };
  });
}

export function sortedChildren(nodes: NodeStore, top: NodeRef): Child[] {
  return childrenIn(nodes, top).sort((a, b) => compareNames(a.name, b.name));
}

/** The directory with `name` set to `entry`, or without it. */
export function withChild(
  nodes: NodeStore,
  ref: NodeRef,
  name: string,
  entry: Entry | undefined,
  depth = 0,
): DirectoryNode {
  const node = nodes.load(ref);
  if (!('slots' in node)) return nodeOf(spliced(node.children, name, entry), depth);
  const slot = slotOf(hashOf(name), depth);
  const before = nodes.load(node.slots[slot] ?? EMPTY_NODE);
  const after = withChild(nodes, before, name, entry, depth + 1);
  const fork = {
    count: node.count - countOf(before) + countOf(after),
    slots: node.slots.with(slot, countOf(after) > 0 ? after : undefined),
  };
  return fork.count > LEAF_ENTRIES ? fork : { children: sortedChildren(nodes, fork) };
}

function spliced(children: readonly Child[], name: string, entry: Entry | undefined): Child[] {
  const at = children.findIndex((child) => child.name === name);
  if (at >= 0) return entry ? children.with(at, { name, entry }) : children.toSpliced(at, 1);
  if (!entry) return [...children];
  const before = children.findLastIndex((child) => compareNames(child.name, name) < 0);
  return children.toSpliced(before + 1, 0, { name, entry });
}

/** `children` are in the order of their names. */
export function nodeOf(children: readonly Child[], depth = 0): DirectoryNode {
  if (children.length <= LEAF_ENTRIES || depth >= MAX_DEPTH) return { children };
  const groups = Array.from({ length: FORK_SLOTS }, (): Child[] => []);
  for (const child of children) groups[slotOf(hashOf(child.name), depth)]?.push(child);
  const slots = groups.map((group) => (group.length > 0 ? nodeOf(group, depth + 1) : undefined));
  return { count: children.length, slots };
}
