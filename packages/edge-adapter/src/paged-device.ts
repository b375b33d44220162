import type { Sql } from '@offshoot/core/agentfs/sql.ts';
import { NO_BYTES } from '@offshoot/core/base/bytes.ts';
import { OffshootError } from '@offshoot/core/base/errors.ts';
import { KIB } from '@offshoot/core/base/limits.ts';

/** A small write rewrites a page, and Cloudflare charges by the row. This suits both. */
const PAGE_BYTES = 16 * KIB;
/** A page's row id is its device's id times this, plus its number. That needs no second index. */
export const PAGES_A_DEVICE = 2 ** 32;

/**
 * A device as rows of `offshoot_pages`. A page lacks its trailing zeros, and one of only zeros has
 * no row. Nothing is held back in memory, since the object may be evicted between any two events.
 */
export class PagedDevice {
  readonly #sql: Sql;
  readonly #id: number;
  readonly #firstRow: number;

  constructor(sql: Sql, id: number) {
    this.#sql = sql;
    this.#id = id;
    this.#firstRow = id * PAGES_A_DEVICE;
  }

  get size(): number {
    return Number(
      this.#sql.run('SELECT size FROM offshoot_devices WHERE id = ?', [this.#id])[0]?.[0] ?? 0,
    );
  }

  read(into: Uint8Array, at: number): number {
    const count = Math.max(0, Math.min(into.length, this.size - at));
    if (count === 0) return 0;
    into.fill(0, 0, count);
    const range = [this.#rowAt(at), this.#rowAt(at + count - 1)];
    const rows = this.#sql.run(
      'SELECT id, bytes FROM offshoot_pages WHERE id BETWEEN ? AND ?',
      range,
    );
    for (const [row, page] of rows as [number, Uint8Array][]) {
      const start = (row - this.#firstRow) * PAGE_BYTES - at;
      into.set(page.subarray(Math.max(0, -start), count - start), Math.max(0, start));
    }
    return count;
  }

  write(bytes: Uint8Array, at: number): void {
    const end = checkSize(at + bytes.length);
    for (let place = at; place < end;) {
      const within = place % PAGE_BYTES;
      const piece = bytes.subarray(place - at, place - at + PAGE_BYTES - within);
      const row = this.#rowAt(place);
      const page = piece.length === PAGE_BYTES ? piece : new Uint8Array(PAGE_BYTES);
      if (page !== piece) {
        page.set(this.#page(row));
        page.set(piece, within);
      }
      this.#store(row, page);
      place += piece.length;
    }
    this.#sql.run('UPDATE offshoot_devices SET size = ?1 WHERE id = ?2 AND size < ?1', [
      end,
      this.#id,
    ]);
  }

  truncate(size: number): void {
    const row = this.#rowAt(checkSize(size));
    const lastRow = this.#firstRow + PAGES_A_DEVICE - 1;
    this.#sql.run('DELETE FROM offshoot_pages WHERE id > ? AND id <= ?', [row, lastRow]);
    const page = this.#page(row);
    if (page.length > size % PAGE_BYTES) this.#store(row, page.subarray(0, size % PAGE_BYTES));
    this.#sql.run('UPDATE offshoot_devices SET size = ? WHERE id = ?', [size, this.#id]);
  }

  flush(): void {
    // The runtime commits an event's writes together, and lets no reply out until they are durable.
  }

  #rowAt(at: number): number {
    return this.#firstRow + Math.floor(at / PAGE_BYTES);
  }

  #page(row: number): Uint8Array {
    const [found] = this.#sql.run('SELECT bytes FROM offshoot_pages WHERE id = ?', [row]);
    return found ? (found[0] as Uint8Array) : NO_BYTES;
  }

  #store(row: number, page: Uint8Array): void {
    let length = page.length;
    while (length > 0 && page[length - 1] === 0) length--;
    if (length === 0) this.#sql.run('DELETE FROM offshoot_pages WHERE id = ?', [row]);
    else
      this.#sql.run('REPLACE INTO offshoot_pages VALUES (?, ?)', [row, page.subarray(0, length)]);
  }
}

function checkSize(size: number): number {
  if (size < PAGES_A_DEVICE * PAGE_BYTES) return size;
  throw new OffshootError('ENOSPC', `A Durable Object cannot hold a device of ${size} bytes.`);
}
