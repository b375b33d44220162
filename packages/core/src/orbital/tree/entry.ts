import { DEFAULT_DIRECTORY_MODE } from '../../fs/metadata.ts';
import type { Content } from '../content/block-tree.ts';
import type { Address } from '../encoding/address.ts';

/** What the specified tree hash leaves out, and a root covers. */
export interface EntryMetadata {
  mode: number;
  uid: number;
  gid: number;
  atimeMs: number;
  mtimeMs: number;
  ctimeMs: number;
  birthtimeMs: number;
  /** The object that holds the custom attributes, if there are any. */
  attributes: Address | undefined;
}

export const DEVICE_TYPES = ['character-device', 'block-device', 'fifo', 'socket'] as const;

export interface FileEntry {
  type: 'file';
  metadata: EntryMetadata;
  content: Content;
}

export interface Directory {
  type: 'directory';
  metadata: EntryMetadata;
  children: NodeRef;
}

/** Entries and nodes never change, so trees share them, and undoing is keeping the old root. */
export type Entry =
  | FileEntry
  | Directory
  | { type: 'symlink'; metadata: EntryMetadata; target: string }
  | { type: (typeof DEVICE_TYPES)[number]; metadata: EntryMetadata; rdev: number };

export interface Child {
  name: string;
  entry: Entry;
}

/** A directory is a trie over the hashes of its names. A leaf is in the order of their bytes. */
export type DirectoryNode = { children: readonly Child[] } | Fork;

export interface Fork {
  /** The entries of the directory that are below this node. */
  count: number;
  slots: readonly (NodeRef | undefined)[];
}

/** A stored node's address, or a node that only the log can rebuild so far. */
export type NodeRef = Address | DirectoryNode;

export const EMPTY_NODE: DirectoryNode = { children: [] };

/** The nodes that a node leads to: those of its own trie, or those of its subdirectories. */
export function nodesBelow(node: DirectoryNode): NodeRef[] {
  if ('slots' in node) return node.slots.filter((slot) => slot !== undefined);
  const below: NodeRef[] = [];
  for (const { entry } of node.children) if (entry.type === 'directory') below.push(entry.children);
  return below;
}

/** Its times are 0, so that one owner's empty trees all have the same root. */
export function emptyRoot({ uid, gid }: { uid: number; gid: number }): Directory {
  const times = { atimeMs: 0, mtimeMs: 0, ctimeMs: 0, birthtimeMs: 0 };
  const metadata = { mode: DEFAULT_DIRECTORY_MODE, uid, gid, ...times, attributes: undefined };
  return { type: 'directory', metadata, children: EMPTY_NODE };
}
