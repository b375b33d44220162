import type { ByteRange } from '../../fs/image.ts';

export const BLOCK_BYTES = 4096;

export function blocksFor(sizeBytes: number): number {
  return Math.ceil(sizeBytes / BLOCK_BYTES);
}

export function blockAt(offset: number): number {
  return Math.floor(offset / BLOCK_BYTES);
}

export interface BlockRange {
  start: number;
  count: number;
}

/** The blocks that some bytes touch. */
export function blocksOf({ offset, size }: ByteRange): BlockRange {
  const start = blockAt(offset);
  return { start, count: blocksFor(offset + size) - start };
}

/** A bitmap with a bit for each block, and no end: all that is past it is free. */
export class BlockAllocator {
  #words = new Int32Array(64);
  #used = 0;
  #end = 0;
  /** By length, the block below which no free run is that long. This keeps first-fit linear. */
  readonly #hints = new Map<number, number>();

  get usedBlocks(): number {
    return this.#used;
  }

  /** One past the last block in use. */
  get end(): number {
    return this.#end;
  }

  isUsed(block: number): boolean {
    return ((this.#words[block >>> 5] ?? 0) & (1 << block)) !== 0;
  }

  isFree({ start, count }: BlockRange): boolean {
    const end = Math.min(start + count, this.#end);
    for (let block = start; block < end; block++) if (this.isUsed(block)) return false;
    return true;
  }

  /** The start of the lowest run of `count` free blocks. */
  find(count: number): number {
    let start = this.#hints.get(count) ?? 0;
    for (let block = start; block < start + count && block < this.#end; block++) {
      if (this.#words[block >>> 5] === -1) block |= 31;
      if (this.isUsed(block)) start = block + 1;
    }
    this.#hints.set(count, start);
    return start;
  }

  /** Some of the blocks may be in use already, since small objects share them. */
  mark({ start, count }: BlockRange): void {
    const end = start + count;
    if (end > this.#words.length * 32) {
      const grown = new Int32Array(Math.ceil(end / 16));
      grown.set(this.#words);
      this.#words = grown;
    }
    for (let block = start; block < end; block++) if (!this.isUsed(block)) this.#flip(block, 1);
    this.#end = Math.max(this.#end, end);
  }

  free({ start, count }: BlockRange): void {
    for (let block = start; block < start + count; block++) {
      if (this.isUsed(block)) this.#flip(block, -1);
    }
    while (this.#end > 0 && !this.isUsed(this.#end - 1)) this.#end--;
    for (const [length, hint] of this.#hints) {
      this.#hints.set(length, Math.max(0, Math.min(hint, start - length + 1, this.#end)));
    }
  }

  /** The free runs below `end`, lowest first. */
  holes(): BlockRange[] {
    const holes: BlockRange[] = [];
    for (let block = 0; block < this.#end; block++) {
      const start = block;
      while (!this.isUsed(block)) block++;
      if (block > start) holes.push({ start, count: block - start });
    }
    return holes;
  }

  #flip(block: number, change: number): void {
    this.#words[block >>> 5] = (this.#words[block >>> 5] as number) ^ (1 << block);
    this.#used += change;
  }
}
