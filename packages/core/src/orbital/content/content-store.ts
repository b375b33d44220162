import { equalBytes } from '../../base/bytes.ts';
import { hasCode } from '../../base/errors.ts';
import { LruCache } from '../../base/lru-cache.ts';
import type { Codecs } from '../../codec/codecs.ts';
import type { ByteRange } from '../../fs/image.ts';
import type { BlockService } from '../blocks/block-service.ts';
import { Packer } from '../blocks/packer.ts';
import { Damage } from '../damage.ts';
import { hash256, type Address } from '../encoding/address.ts';
import { Writer } from '../encoding/cursor.ts';
import { decode, type Shape } from '../encoding/shapes.ts';
import { ObjectIndex, type Kind, type ObjectRecord } from './object-index.ts';

/** What the cache spends on an entry besides its bytes. */
const CACHE_OVERHEAD_BYTES = 300;

/** Objects by their BLAKE3: each stored once, and checked whenever it is read. */
export class ContentStore {
  index = new ObjectIndex();
  readonly cache: LruCache<Address, Uint8Array>;
  readonly packer: Packer;
  readonly codecs: Codecs;
  readonly #blocks: BlockService;
  readonly #scratch = new Writer();

  constructor(blocks: BlockService, codecs: Codecs, cacheBytes: number) {
    this.#blocks = blocks;
    this.codecs = codecs;
    this.packer = new Packer(blocks);
    this.cache = new LruCache(cacheBytes);
  }

  /** The kind is mixed in, so that no file's content can pass for a node. */
  addressOf(kind: number, bytes: Uint8Array): Address {
    const hash = this.codecs.blake3(bytes);
    hash[0] = (hash[0] as number) ^ kind;
    return hash256.read(hash, 0);
  }

  put(kind: Kind, bytes: Uint8Array): Address {
    const address = this.addressOf(kind, bytes);
    const number = this.index.find(address);
    if (number < 0) {
      this.index.add({ address, offset: this.packer.place(bytes), size: bytes.length, kind });
    } else {
      // A write must not resolve on the word of a copy that has been damaged since.
      const range = this.index.range(number);
      if (!equalBytes(this.#peek(range), bytes)) this.#blocks.write(bytes, range.offset);
    }
    return address;
  }

  /** The result is shared, and must not be changed. */
  get(address: Address): Uint8Array {
    const cached = this.cache.get(address);
    if (cached) return cached;
    const bytes = this.#checked(address).slice();
    this.cache.set(address, bytes, bytes.length + CACHE_OVERHEAD_BYTES);
    return bytes;
  }

  /** Decodes an object without caching it. The value must keep no view of the bytes. */
  parse<T>(address: Address, shape: Shape<T>): T {
    try {
      return decode(shape, this.#checked(address));
    } catch (error) {
      if (!hasCode(error, 'EFORMAT')) throw error;
      throw this.damage(address, `is malformed: ${error.message}`);
    }
  }

  /** Reads objects of `sizeBytes` each into their places, neighbours with one call. */
  readMany(addresses: readonly Address[], sizeBytes: number, into: Uint8Array): void {
    const numbers = addresses.map((address) => this.numberOf(address));
    const offsets = numbers.map((number) => this.index.range(number).offset);
    for (let first = 0, end = 1; first < numbers.length; first = end++) {
      const offset = offsets[first] as number;
      while (offsets[end] === offset + (end - first) * sizeBytes) end++;
      this.#blocks.read(into.subarray(first * sizeBytes, end * sizeBytes), offset);
    }
    addresses.forEach((address, at) => {
      const part = into.subarray(at * sizeBytes, (at + 1) * sizeBytes);
      if (this.addressOf(0, part) === address) return;
      // It is still in the packer, or else this throws.
      part.set(this.sized(address, this.#checked(address), sizeBytes));
    });
  }

  sized(address: Address, bytes: Uint8Array, sizeBytes: number): Uint8Array {
    if (bytes.length === sizeBytes) return bytes;
    throw this.damage(address, `has ${bytes.length} bytes where ${sizeBytes} belong`);
  }

  isIntact(record: ObjectRecord): boolean {
    return this.addressOf(record.kind, this.#peek(record)) === record.address;
  }

  numberOf(address: Address): number {
    const number = this.index.find(address);
    if (number < 0) throw this.damage(address, 'is missing');
    return number;
  }

  damage(address: Address, finding: string): Damage {
    const number = this.index.find(address);
    const offset = number < 0 ? undefined : this.index.range(number).offset;
    return new Damage(this.#blocks.name, offset, `the object ${address.slice(0, 16)} ${finding}.`);
  }

  #checked(address: Address): Uint8Array {
    const number = this.numberOf(address);
    const bytes = this.#peek(this.index.range(number));
    if (this.addressOf(this.index.kind(number), bytes) === address) return bytes;
    throw this.damage(address, 'does not match its BLAKE3 hash');
  }

  /** Valid until the next call. */
  #peek({ offset, size }: ByteRange): Uint8Array {
    const pending = this.packer.pending(offset, size);
    if (pending) return pending;
    this.#scratch.length = 0;
    // Only a damaged record is larger than the image.
    this.#scratch.claim(
      size > this.#scratch.bytes.length ? Math.min(size, this.#blocks.size) : size,
    );
    const bytes = this.#scratch.view();
    return bytes.subarray(0, this.#blocks.read(bytes, offset));
  }
}
