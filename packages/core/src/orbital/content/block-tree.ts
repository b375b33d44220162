import { BLOCK_BYTES } from '../blocks/allocator.ts';
import { ADDRESS_BYTES, hash256, type Address } from '../encoding/address.ts';
import type { ContentStore } from './content-store.ts';
import { KIND } from './object-index.ts';

/** A file's bytes: one block, or a tree of block lists whose shape follows from the size. */
export interface Content {
  address: Address;
  size: number;
}

export const FANOUT = 64;

/** The BLAKE3 of no bytes. No object is stored for it. */
export const NO_CONTENT: Content = {
  address: 'af1349b9f5f9a1a6a0404dea36dcc9499bcb25c9adc112b7cc9a93cae41f3262',
  size: 0,
};

/** Below this many blocks, a read goes through the block cache. Longer ones would flush it. */
const CACHED_READ_BLOCKS = 16;

/** The bytes that a full object of this level covers. Blocks are level 0. */
export function spanOf(level: number): number {
  return BLOCK_BYTES * FANOUT ** level;
}

export function levelOf(size: number): number {
  let level = 0;
  while (spanOf(level) < size) level++;
  return level;
}

export function putList(store: ContentStore, addresses: readonly Address[]): Address {
  const bytes = new Uint8Array(addresses.length * ADDRESS_BYTES);
  addresses.forEach((address, at) => hash256.write(bytes, at * ADDRESS_BYTES, address));
  return store.put(KIND.blockList, bytes);
}

export function addressesIn(list: Uint8Array): Address[] {
  const length = Math.floor(list.length / ADDRESS_BYTES);
  return Array.from({ length }, (_, at) => hash256.read(list, at * ADDRESS_BYTES));
}

/** The parts of a list of `level`, from the one that holds `from` to the one before `to`. */
export function partsOf(
  store: ContentStore,
  { address, size }: Content,
  level: number,
  from = 0,
  to = size,
): Content[] {
  const span = spanOf(level - 1);
  const list = store.sized(address, store.get(address), Math.ceil(size / span) * ADDRESS_BYTES);
  const parts: Content[] = [];
  for (let at = Math.floor(from / span); at * span < to; at++) {
    parts.push({
      address: hash256.read(list, at * ADDRESS_BYTES),
      size: Math.min(span, size - at * span),
    });
  }
  return parts;
}

export function blockOf(store: ContentStore, { address, size }: Content): Uint8Array {
  return store.sized(address, store.get(address), size);
}

/** Fills `into`, which lies within the content, from `at`. */
export function readContent(
  store: ContentStore,
  content: Content,
  into: Uint8Array,
  at: number,
  level = levelOf(content.size),
): void {
  if (level === 0) return into.set(blockOf(store, content).subarray(at, at + into.length));
  const span = spanOf(level - 1);
  const parts = partsOf(store, content, level, at, at + into.length);
  for (let index = 0, done = 0; index < parts.length;) {
    const skipped = (at + done) % span;
    const wholeBlocks = level === 1 && skipped === 0 ? Math.floor((into.length - done) / span) : 0;
    if (wholeBlocks >= CACHED_READ_BLOCKS) {
      const addresses = parts.slice(index, (index += wholeBlocks)).map(({ address }) => address);
      store.readMany(addresses, span, into.subarray(done, (done += wholeBlocks * span)));
    } else {
      const target = into.subarray(done, (done += span - skipped));
      readContent(store, parts[index++] as Content, target, skipped, level - 1);
    }
  }
}

/** Each distinct block of a file, in order. A sparse file has few, however long it is. */
export function* distinctBlocks(
  store: ContentStore,
  content: Content,
  seen = new Set<Address>(),
  level = levelOf(content.size),
): Generator<Content, void> {
  if (content.size === 0 || seen.has(content.address)) return;
  seen.add(content.address);
  if (level === 0) {
    yield content;
    return;
  }
  for (const part of partsOf(store, content, level)) {
    yield* distinctBlocks(store, part, seen, level - 1);
  }
}
