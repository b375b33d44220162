import { hasCode } from '../../base/errors.ts';
import type { Codecs } from '../../codec/codecs.ts';
import { struct, u32, u64, u8, type RecordOf } from '../../codec/layout.ts';
import { Damage } from '../damage.ts';
import { hash256, hashOf, type Address } from '../encoding/address.ts';
import type { Writer } from '../encoding/cursor.ts';
import { decode, type Shape } from '../encoding/shapes.ts';
import { ENTRY_TYPES, PAYLOADS, type Change, type Stamped } from './changes.ts';
import type { Frame } from './frames.ts';

/** An entry's hash is the BLAKE3 of this header, which the payload follows. */
const entryHeader = struct({
  sequence: u64,
  previousHash: hash256,
  payloadHash: hash256,
  time: u64,
  type: u8,
  payloadBytes: u32,
});

/** The latest entry of a chain. */
export interface Tip {
  sequence: number;
  hash: Address;
}

export interface StoredEntry extends Stamped, Tip {
  previousHash: Address;
  payloadHash: Address;
  offset: number;
  size: number;
}

export function writeEntry(
  to: Writer,
  codecs: Codecs,
  tip: Tip,
  change: Change,
  time: number,
): Tip {
  const at = to.claim(entryHeader.size);
  (PAYLOADS[change.type] as Shape<unknown>).write(to, change);
  const payload = to.view(at + entryHeader.size);
  const sequence = tip.sequence + 1;
  entryHeader.write(to.bytes, at, {
    sequence,
    previousHash: tip.hash,
    payloadHash: hashOf(codecs, payload),
    time,
    type: ENTRY_TYPES.indexOf(change.type),
    payloadBytes: payload.length,
  });
  return { sequence, hash: hashOf(codecs, to.bytes.subarray(at, at + entryHeader.size)) };
}

/** The entries of a frame, each checked against its payload's hash. */
export function* entriesIn(
  frame: Frame,
  codecs: Codecs,
  name: string,
): Generator<StoredEntry, void> {
  const { entries } = frame;
  for (let at = 0; at < entries.length;) {
    const offset = frame.entriesOffset + at;
    const head = entries.subarray(at, (at += entryHeader.size));
    if (head.length < entryHeader.size) throw new Damage(name, offset, 'a log entry is cut short.');
    const header = entryHeader.read(head, 0);
    const payload = entries.subarray(at, (at += header.payloadBytes));
    const change = hashOf(codecs, payload) === header.payloadHash && changeOf(header, payload);
    if (!change) {
      const finding = change === false ? 'does not match the hash of its payload' : 'is malformed';
      throw new Damage(name, offset, `log entry ${header.sequence} ${finding}.`);
    }
    const { sequence, time, previousHash, payloadHash } = header;
    const [hash, size] = [hashOf(codecs, head), head.length + payload.length];
    yield { change, sequence, time, hash, previousHash, payloadHash, offset, size };
  }
}

function changeOf(header: RecordOf<typeof entryHeader>, payload: Uint8Array): Change | undefined {
  const type = ENTRY_TYPES[header.type];
  try {
    return type && ({ type, ...decode(PAYLOADS[type] as Shape<object>, payload) } as Change);
  } catch (error) {
    if (hasCode(error, 'EFORMAT')) return undefined;
    throw error;
  }
}

export function checkLink(tip: Tip, entry: StoredEntry, name: string): void {
  if (entry.sequence === tip.sequence + 1 && entry.previousHash === tip.hash) return;
  const finding =
    entry.sequence === tip.sequence + 1
      ? `log entry ${entry.sequence} does not have the hash of the entry before it: one of the two was edited.`
      : `log entry ${entry.sequence} is out of order: entry ${tip.sequence + 1} belongs here.`;
  throw new Damage(name, entry.offset, finding);
}
