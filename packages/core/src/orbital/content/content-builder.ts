import { isBytes } from '../../base/plain-value.ts';
import { piecesOf } from '../../fs/content.ts';
import type { ByteSource } from '../../fs/file-system.ts';
import { BLOCK_BYTES } from '../blocks/allocator.ts';
import type { Address } from '../encoding/address.ts';
import { FANOUT, levelOf, NO_CONTENT, putList, type Content } from './block-tree.ts';
import type { ContentStore } from './content-store.ts';
import { KIND } from './object-index.ts';

export const PIECE_BYTES = FANOUT * BLOCK_BYTES;

/** Stores content as it streams by, and holds one unfinished list for each level. */
export class ContentBuilder {
  readonly #store: ContentStore;
  readonly #levels: Address[][] = [];
  #size = 0;

  constructor(store: ContentStore) {
    this.#store = store;
  }

  /** What leads to all that is stored so far. */
  get held(): Address[] {
    return this.#levels.flat();
  }

  /** Every piece but the last is whole blocks. */
  add(piece: Uint8Array): void {
    for (let at = 0; at < piece.length; at += BLOCK_BYTES) {
      this.#push(0, this.#store.put(KIND.content, piece.subarray(at, at + BLOCK_BYTES)));
    }
    this.#size += piece.length;
  }

  finish(): Content {
    const top = levelOf(this.#size);
    for (let level = 0; level < top; level++) this.#close(level);
    const address = this.#levels[top]?.[0];
    return address === undefined ? NO_CONTENT : { address, size: this.#size };
  }

  #push(level: number, address: Address): void {
    if ((this.#levels[level] ??= []).push(address) === FANOUT) this.#close(level);
  }

  #close(level: number): void {
    const addresses = this.#levels[level]?.splice(0) ?? [];
    if (addresses.length > 0) this.#push(level + 1, putList(this.#store, addresses));
  }
}

export function putContent(store: ContentStore, source: Uint8Array | ByteSource): Content {
  const builder = new ContentBuilder(store);
  if (isBytes(source)) builder.add(source);
  else for (const piece of piecesOf(source, PIECE_BYTES)) builder.add(piece);
  return builder.finish();
}
