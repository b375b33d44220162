// CXDB's messages. docs/protocol.md has the same as a table.
import { hexHash, MAX_U32, wholeNumber } from '../../base/arguments.ts';
import { fromHex, toHex } from '../../base/bytes.ts';
import { OffshootError } from '../../base/errors.ts';
import { fixedBytes, u16, u32, u64, u8 } from '../../codec/layout.ts';
import {
  fixed,
  list,
  mapped,
  record,
  sizedBytes,
  sizedText,
  type Shape,
  type ValueOf,
} from './shapes.ts';

export const CxdbType = {
  hello: 1,
  createContext: 2,
  fork: 3,
  getHead: 4,
  append: 5,
  getLast: 6,
  getBefore: 7,
  getRange: 8,
  getBlob: 9,
  attachRoot: 10,
  putBlob: 11,
} as const;

/** The flag of an append that ends with a root hash. */
export const HAS_ROOT = 1;

function checkId(value: number): number {
  if (Number.isSafeInteger(value)) return value;
  throw new OffshootError('ENOENT', 'There is no such context or turn: ids end at 2^53.');
}

const id = mapped(fixed(u64), checkId, (value) => wholeNumber('An id', value));
const count = mapped(fixed(u32), Number, (value) => wholeNumber('A count', value, MAX_U32));
const hash = mapped(
  fixed(fixedBytes(32)),
  (bytes) => toHex(bytes),
  (hex) => fromHex(hexHash('A hash', hex)),
);
const bytes = sizedBytes();
const text = sizedText();
const withPayloads = mapped(count, Boolean, Number);

export const helloRequest = record({ version: fixed(u16), tag: sizedText(u16), metadata: text });
export const helloReply = record({ connectionId: fixed(u64), version: fixed(u16) });

export const idRequest = record({ id });
export const headReply = record({ contextId: id, turnId: id, depth: count });

const payloadFields = {
  type: text,
  typeVersion: count,
  codec: count,
  compression: count,
  size: count,
  hash,
};
const appendFields = { contextId: id, parentId: id, ...payloadFields, payload: bytes, key: bytes };
export const appendRequest = record(appendFields);
export const appendWithRootRequest = record({ ...appendFields, root: hash });
export const appendReply = record({ contextId: id, turnId: id, depth: count, hash });

export const lastRequest = record({ contextId: id, limit: count, withPayloads });
export const beforeRequest = record({ contextId: id, turnId: id, limit: count, withPayloads });
export const rangeRequest = record({
  contextId: id,
  startDepth: count,
  limit: count,
  withPayloads,
});

const turnFields = { id, parentId: id, depth: count, ...payloadFields };
const bareTurn = record(turnFields);
const turnWithPayload = record({ ...turnFields, payload: bytes });
export type WireTurn = ValueOf<typeof bareTurn> & { payload?: Uint8Array };

export function turnsReply(hasPayloads: boolean): Shape<WireTurn[]> {
  return list<WireTurn>(hasPayloads ? turnWithPayload : bareTurn);
}

export function rangeReply(hasPayloads: boolean): Shape<{ headDepth: number; turns: WireTurn[] }> {
  return record({ headDepth: count, turns: turnsReply(hasPayloads) });
}

export const getBlobRequest = record({ hash });
export const getBlobReply = record({ payload: bytes });
export const attachment = record({ turnId: id, root: hash });
export const putBlobRequest = record({ hash, payload: bytes });
export const putBlobReply = record({ hash, isNew: mapped(fixed(u8), Boolean, Number) });
