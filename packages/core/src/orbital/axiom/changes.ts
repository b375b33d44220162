import {
  address,
  list,
  oneOf,
  record,
  text,
  time,
  varint,
  type ValueOf,
} from '../encoding/shapes.ts';
import { DEVICE_TYPES } from '../tree/entry.ts';
import {
  contentShape as content,
  entryShape,
  metadataShape as metadata,
} from '../tree/node-format.ts';
import type { LogEntryType } from '../types.ts';

const place = { branch: text, path: text };
const head = { branch: text, root: address };

/** The payload of each type of entry. A type's number is its place here, so add only at the end. */
export const PAYLOADS = {
  LogStart: record({ state: address }),
  FileCreate: record({ ...place, content, metadata }),
  FileDelete: record(place),
  FileUpdate: record({ ...place, oldContent: address, content, mtimeMs: time }),
  MetadataUpdate: record({ ...place, oldMetadata: metadata, metadata }),
  DirectoryCreate: record({ ...place, metadata }),
  DirectoryDelete: record(place),
  Rename: record({ ...place, newPath: text }),
  SymlinkCreate: record({ ...place, target: text, metadata }),
  DeviceCreate: record({ ...place, deviceType: oneOf(DEVICE_TYPES), rdev: varint, metadata }),
  Graft: record({ ...place, entry: entryShape }),
  SnapshotCreate: record({ ...head, id: varint, description: text }),
  SnapshotDelete: record({ id: varint }),
  SnapshotRestore: record({ ...head, id: varint, snapshotSequence: varint }),
  BranchCreate: record(head),
  BranchReset: record(head),
  BranchDelete: record({ branch: text }),
  Seal: record(head),
  SealDrop: record({ roots: list(address) }),
} satisfies Record<LogEntryType, unknown>;

export const ENTRY_TYPES = Object.keys(PAYLOADS) as LogEntryType[];

/** What one entry of the log does. */
export type Change = {
  [Type in LogEntryType]: { type: Type } & ValueOf<(typeof PAYLOADS)[Type]>;
}[LogEntryType];

export type PathChange = Extract<Change, { path: string }>;

/** A change with its place in the log's order. */
export interface Stamped {
  change: Change;
  sequence: number;
  time: number;
}

/** Whether a change can only lead to free space, so that a full image should still take it. */
export function isRemoval({ type }: Change): boolean {
  return type.endsWith('Delete') || type === 'SealDrop';
}
