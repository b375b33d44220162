import { assert } from '../../base/errors.ts';
import { u16 } from '../../codec/layout.ts';
import type { Content } from '../content/block-tree.ts';
import { malformed } from '../encoding/cursor.ts';
import {
  address,
  blob,
  fixed,
  list,
  oneOf,
  optional,
  record,
  text,
  time,
  varint,
  type Shape,
} from '../encoding/shapes.ts';
import {
  DEVICE_TYPES,
  type Child,
  type DirectoryNode,
  type Entry,
  type EntryMetadata,
  type NodeRef,
} from './entry.ts';

export const FORK_SLOTS = 16;

export const metadataShape = record<EntryMetadata>({
  mode: varint,
  uid: varint,
  gid: varint,
  atimeMs: time,
  mtimeMs: time,
  ctimeMs: time,
  birthtimeMs: time,
  attributes: optional(address),
});

export const contentShape = record<Content>({ address, size: varint });

/** In the order of the names' bytes. */
export const attributesShape = list(record({ name: text, value: blob }));

const entryType = oneOf(['file', 'directory', 'symlink', ...DEVICE_TYPES] as const);
const nodeType = oneOf(['leaf', 'fork'] as const);
const slotMask = fixed(u16);

const storedRef: Shape<NodeRef> = {
  write(to, ref) {
    assert(typeof ref === 'string', 'a node to be stored before its parent');
    address.write(to, ref);
  },
  read: (from) => address.read(from),
};

/** A name that could lead out of its directory is damage, whatever its hash says. */
const name: Shape<string> = {
  write: (to, value) => text.write(to, value),
  read(from) {
    const value = text.read(from);
    if (/^\.{0,2}$|[/\0]/.test(value)) throw malformed(`${JSON.stringify(value)} is no name`);
    return value;
  },
};

export const entryShape: Shape<Entry> = {
  write(to, entry) {
    entryType.write(to, entry.type);
    metadataShape.write(to, entry.metadata);
    if (entry.type === 'file') contentShape.write(to, entry.content);
    else if (entry.type === 'directory') storedRef.write(to, entry.children);
    else if (entry.type === 'symlink') text.write(to, entry.target);
    else varint.write(to, entry.rdev);
  },
  read(from) {
    const type = entryType.read(from);
    const metadata = metadataShape.read(from);
    if (type === 'file') return { type, metadata, content: contentShape.read(from) };
    if (type === 'directory') return { type, metadata, children: storedRef.read(from) };
    if (type === 'symlink') return { type, metadata, target: text.read(from) };
    return { type, metadata, rdev: varint.read(from) };
  },
};

const children = list(record<Child>({ name, entry: entryShape }));

export const nodeShape: Shape<DirectoryNode> = {
  write(to, node) {
    nodeType.write(to, 'slots' in node ? 'fork' : 'leaf');
    if (!('slots' in node)) return children.write(to, node.children);
    varint.write(to, node.count);
    slotMask.write(
      to,
      node.slots.reduce((mask, slot, at) => (slot ? mask | (1 << at) : mask), 0),
    );
    for (const slot of node.slots) if (slot) storedRef.write(to, slot);
  },
  read(from) {
    if (nodeType.read(from) === 'leaf') return { children: children.read(from) };
    const count = varint.read(from);
    const mask = slotMask.read(from);
    const slots = Array.from({ length: FORK_SLOTS }, (_, at) =>
      mask & (1 << at) ? storedRef.read(from) : undefined,
    );
    return { count, slots };
  },
};
