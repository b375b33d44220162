import { OffshootError, type Device } from 'offshoot';

const PAGE_BYTES = 4096;

/** What outlives a device. Put any synchronous store of pages in the place of the map. */
export interface Disk {
  size: number;
  pages: Map<number, Uint8Array>;
}

/** Splits a range at the edges of pages. `done` counts the bytes before each piece. */
function* piecesOf(
  at: number,
  length: number,
): Generator<{ index: number; start: number; count: number; done: number }> {
  for (let done = 0; done < length;) {
    const start = (at + done) % PAGE_BYTES;
    const count = Math.min(PAGE_BYTES - start, length - done);
    yield { index: Math.floor((at + done) / PAGE_BYTES), start, count, done };
    done += count;
  }
}

/** A device that stores only the pages that were written. */
export class SparseDevice implements Device {
  readonly #disk: Disk;
  #isClosed = false;

  constructor(disk: Disk = { size: 0, pages: new Map() }) {
    this.#disk = disk;
  }

  get size(): number {
    return this.#disk.size;
  }

  read(into: Uint8Array, at: number): number {
    this.#check(at);
    const length = Math.max(0, Math.min(into.length, this.size - at));
    for (const { index, start, count, done } of piecesOf(at, length)) {
      const page = this.#disk.pages.get(index);
      if (page) into.set(page.subarray(start, start + count), done);
      else into.fill(0, done, done + count);
    }
    return length;
  }

  write(bytes: Uint8Array, at: number): void {
    this.#check(at);
    for (const { index, start, count, done } of piecesOf(at, bytes.length)) {
      const page = this.#disk.pages.get(index) ?? new Uint8Array(PAGE_BYTES);
      page.set(bytes.subarray(done, done + count), start);
      this.#disk.pages.set(index, page);
      this.#disk.size = Math.max(this.size, at + done + count);
    }
  }

  truncate(size: number): void {
    this.#check(size);
    const { pages } = this.#disk;
    for (const index of pages.keys()) if (index * PAGE_BYTES >= size) pages.delete(index);
    // Growing again must not bring back the old tail.
    pages.get(Math.floor(size / PAGE_BYTES))?.fill(0, size % PAGE_BYTES);
    this.#disk.size = size;
  }

  /** A real store makes all earlier writes durable here. A map has nothing to wait for. */
  flush(): void {
    this.#check(0);
  }

  close(): void {
    this.#isClosed = true;
  }

  #check(position: number): void {
    if (this.#isClosed) throw new OffshootError('ECLOSED', 'The device is closed.');
    if (!Number.isSafeInteger(position) || position < 0) {
      throw new OffshootError('EINVAL', `${position} is not a position.`);
    }
  }
}
