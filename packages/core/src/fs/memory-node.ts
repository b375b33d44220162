import { KIB } from '../base/limits.ts';
import type { FileStat } from './file-system.ts';

const PAGE_BYTES = 64 * KIB;

/** An inode in memory. */
export interface MemoryNode {
  stat: FileStat;
  children?: Map<string, MemoryNode>;
  target?: string;
  /** By index. What is missing, or past a page's length, is zeros. A page never changes. */
  pages?: Pages;
}

export type Pages = Map<number, Uint8Array>;
/** Sets or deletes an entry of a map, so that a transaction can undo it. */
export type Put = <K, V>(map: Map<K, V>, key: K, value: V | undefined) => void;

export function readPages(pages: Pages, into: Uint8Array, at: number): void {
  into.fill(0);
  for (let done = 0; done < into.length;) {
    const start = (at + done) % PAGE_BYTES;
    const count = Math.min(PAGE_BYTES - start, into.length - done);
    const page = pages.get(Math.floor((at + done) / PAGE_BYTES));
    if (page) into.set(page.subarray(start, start + count), done);
    done += count;
  }
}

export function writePages(pages: Pages, bytes: Uint8Array, at: number, put: Put): void {
  for (let done = 0; done < bytes.length;) {
    const index = Math.floor((at + done) / PAGE_BYTES);
    const start = (at + done) % PAGE_BYTES;
    const count = Math.min(PAGE_BYTES - start, bytes.length - done);
    const old = pages.get(index);
    const page = new Uint8Array(Math.max(start + count, old?.length ?? 0));
    if (old) page.set(old);
    page.set(bytes.subarray(done, done + count), start);
    put(pages, index, page);
    done += count;
  }
}

export function cutPages(pages: Pages, size: number, put: Put): void {
  for (const [index, page] of [...pages]) {
    const kept = size - index * PAGE_BYTES;
    if (kept < page.length) put(pages, index, kept > 0 ? page.subarray(0, kept) : undefined);
  }
}
