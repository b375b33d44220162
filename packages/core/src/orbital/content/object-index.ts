import { struct, u32, u64, u8, type RecordOf } from '../../codec/layout.ts';
import type { ByteRange } from '../../fs/image.ts';
import { ADDRESS_BYTES, hash256, type Address } from '../encoding/address.ts';
import { Writer } from '../encoding/cursor.ts';

/** What an object holds, and so whether it names other objects. */
export const KIND = { content: 0, blockList: 1, directory: 2, root: 3 } as const;
export type Kind = (typeof KIND)[keyof typeof KIND];

export const objectRecord = struct({ address: hash256, offset: u64, size: u32, kind: u8 });
export type ObjectRecord = RecordOf<typeof objectRecord>;

const RECORD_BYTES = objectRecord.size;
const key = /* @__PURE__ */ new Uint8Array(ADDRESS_BYTES);

/**
 * From addresses to places. The records stay in their stored form and in the order of their
 * arrival, so a commit or a checkpoint writes a slice, and an object costs about 55 bytes.
 */
export class ObjectIndex {
  readonly #records = new Writer();
  /** Open addressing. A slot holds a record's number plus one. */
  #slots = new Int32Array(1024);

  get count(): number {
    return this.#records.length / RECORD_BYTES;
  }

  get sizeBytes(): number {
    return this.#records.length;
  }

  /** The record's number, or -1. */
  find(address: Address): number {
    hash256.write(key, 0, address);
    return (this.#slots[this.#slotOf(key, 0)] as number) - 1;
  }

  record(number: number): ObjectRecord {
    return objectRecord.read(this.#records.bytes, number * RECORD_BYTES);
  }

  range(number: number): ByteRange {
    const [bytes, at] = [this.#records.bytes, number * RECORD_BYTES];
    return { offset: objectRecord.get.offset(bytes, at), size: objectRecord.get.size(bytes, at) };
  }

  kind(number: number): number {
    return objectRecord.get.kind(this.#records.bytes, number * RECORD_BYTES);
  }

  /** A view of the records from `start` up to `end`. */
  slice(start = 0, end = this.count): Uint8Array {
    return this.#records.bytes.subarray(start * RECORD_BYTES, end * RECORD_BYTES);
  }

  add(record: ObjectRecord): void {
    const at = this.#records.claim(RECORD_BYTES);
    objectRecord.write(this.#records.bytes, at, record);
    this.#link(this.count - 1);
  }

  addAll(records: Uint8Array): void {
    const first = this.count;
    this.#records.append(records);
    this.#link(first);
  }

  move(number: number, offset: number): void {
    u64.write(this.#records.bytes, number * RECORD_BYTES + ADDRESS_BYTES, offset);
  }

  /** Forgets the latest records. Taking them out newest first leaves no gap in a probe. */
  truncate(count: number): void {
    for (let number = this.count - 1; number >= count; number--) {
      this.#slots[this.#slotOf(this.#records.bytes, number * RECORD_BYTES)] = 0;
    }
    this.#records.length = count * RECORD_BYTES;
  }

  #link(first: number): void {
    const { count } = this;
    const isCrowded = 2 * count > this.#slots.length;
    if (isCrowded) this.#slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * count)));
    for (let number = isCrowded ? 0 : first; number < count; number++) {
      this.#slots[this.#slotOf(this.#records.bytes, number * RECORD_BYTES)] = number + 1;
    }
  }

  /** The slot that has this address, or else the empty one where it belongs. */
  #slotOf(bytes: Uint8Array, at: number): number {
    const records = this.#records.bytes;
    const mask = this.#slots.length - 1;
    for (let slot = u32.read(bytes, at + 4) & mask; ; slot = (slot + 1) & mask) {
      const start = ((this.#slots[slot] as number) - 1) * RECORD_BYTES;
      if (start < 0) return slot;
      let same = 0;
      while (same < ADDRESS_BYTES && records[start + same] === bytes[at + same]) same++;
      if (same === ADDRESS_BYTES) return slot;
    }
  }
}
