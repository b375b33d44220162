import { assert, hasCode } from '../../base/errors.ts';
import type { Codecs } from '../../codec/codecs.ts';
import { checksummed, u32, u64 } from '../../codec/layout.ts';
import type { ByteRange } from '../../fs/image.ts';
import type { Extent, LogPosition } from '../axiom/frames.ts';
import type { Tip } from '../axiom/entries.ts';
import { BLOCK_BYTES, blocksFor } from '../blocks/allocator.ts';
import type { BlockService } from '../blocks/block-service.ts';
import { objectRecord } from '../content/object-index.ts';
import { hash256, hashOf, type Address } from '../encoding/address.ts';
import {
  address,
  blob,
  decode,
  encode,
  list,
  oneOf,
  optional,
  record,
  text,
  varint,
  type ValueOf,
} from '../encoding/shapes.ts';
import type { Snapshot } from '../types.ts';
import type { Catalog, Table } from './catalog.ts';

/** `OCKP` */
const CHECKPOINT_MAGIC = 0x504b434f;

const header = checksummed({ magic: u32, logId: u32, offset: u64, bodyBytes: u32, hash: hash256 });

const snapshotShape = record<Snapshot>({
  id: varint,
  sequence: varint,
  root: address,
  createdAt: varint,
  description: text,
  branch: text,
});

/** A row with no value is one that was removed. */
export const rowsShape = record({
  lastSnapshotId: varint,
  branches: list(record({ key: text, value: optional(address) })),
  seals: list(record({ key: address, value: optional(oneOf([true] as const)) })),
  snapshots: list(record({ key: varint, value: optional(snapshotShape) })),
});

export type Rows = ValueOf<typeof rowsShape>;

/** What has changed since the previous checkpoint, or everything if there is none. */
const bodyShape = record({
  previous: optional(record({ offset: varint, hash: address })),
  position: record<LogPosition>({ offset: varint, number: varint, crc: varint }),
  tip: record<Tip>({ sequence: varint, hash: address }),
  extents: list(record<Extent>({ offset: varint, size: varint, firstSequence: varint })),
  rows: rowsShape,
  records: blob,
});

export type CheckpointBody = ValueOf<typeof bodyShape>;

/** Where a checkpoint is, in whole blocks, and the BLAKE3 of its body. */
export interface CheckpointPlace extends ByteRange {
  hash: Address;
}

export interface Checkpoint extends CheckpointBody {
  place: CheckpointPlace;
  logId: number;
}

/** Every branch must be stored. */
export function rowsOf(catalog: Catalog, which: 'all' | 'changed'): Rows {
  const pick = <K, V>({ rows, changed }: Table<K, V>): { key: K; value: V | undefined }[] =>
    Array.from(which === 'all' ? rows.keys() : changed, (key) => ({ key, value: rows.get(key) }));
  return {
    lastSnapshotId: catalog.lastSnapshotId,
    branches: pick(catalog.branches).map(({ key, value }) => {
      assert(typeof value !== 'object', 'a branch to be stored before a checkpoint');
      return { key, value };
    }),
    seals: pick(catalog.seals),
    snapshots: pick(catalog.snapshots),
  };
}

export function applyRows(catalog: Catalog, rows: Rows): void {
  catalog.lastSnapshotId = rows.lastSnapshotId;
  for (const { key, value } of rows.branches) catalog.branches.set(key, value);
  for (const { key, value } of rows.seals) catalog.seals.set(key, value);
  for (const { key, value } of rows.snapshots) catalog.snapshots.set(key, value);
}

/** Takes blocks for it and writes it, without a flush. */
export function writeCheckpoint(
  blocks: BlockService,
  codecs: Codecs,
  logId: number,
  checkpoint: CheckpointBody,
): CheckpointPlace {
  const body = encode(bodyShape, checkpoint);
  const hash = hashOf(codecs, body);
  const { offset, size } = blocks.allocate(header.size + body.length);
  const bytes = new Uint8Array(size);
  header.write(bytes, 0, { magic: CHECKPOINT_MAGIC, logId, offset, bodyBytes: body.length, hash });
  bytes.set(body, header.size);
  blocks.write(bytes, offset);
  return { offset, size, hash };
}

export function startsAsCheckpoint(bytes: Uint8Array, at: number): boolean {
  return u32.read(bytes, at) === CHECKPOINT_MAGIC && header.isIntact(bytes, at);
}

/** The checkpoint at `offset`, if it is intact. */
export function readCheckpoint(
  blocks: BlockService,
  codecs: Codecs,
  at: number,
): Checkpoint | undefined {
  const head = blocks.bytesAt({ offset: at, size: header.size });
  if (!startsAsCheckpoint(head, 0)) return undefined;
  const { logId, offset, bodyBytes, hash } = header.read(head, 0);
  const bytes = blocks.bytesAt({ offset: at + header.size, size: bodyBytes });
  if (offset !== at || hashOf(codecs, bytes) !== hash) return undefined;
  const size = blocksFor(header.size + bodyBytes) * BLOCK_BYTES;
  try {
    const body = decode(bodyShape, bytes);
    if (body.records.length % objectRecord.size !== 0) return undefined;
    return { ...body, place: { offset, size, hash }, logId };
  } catch (error) {
    if (hasCode(error, 'EFORMAT')) return undefined;
    throw error;
  }
}
