import { signal } from '@preact/signals';
import type { Turn } from 'offshoot';

const PAGE_TURNS = 16;
const MAX_PAGES = 24;

/** Reads the turns at the `limit` depths from `startDepth` on. */
export type ReadRange = (startDepth: number, limit: number) => Promise<Turn[]>;

/** A branch's turns by depth. It reads a page at a time, and keeps the pages used last. */
export class TurnPages {
  readonly #read: ReadRange;
  readonly #requests = new Map<number, Promise<(Turn | Error)[]>>();
  readonly #loaded = new Map<number, (Turn | Error)[]>();
  readonly #arrivals = signal(0);

  constructor(read: ReadRange) {
    this.#read = read;
  }

  /** The turn, or why it cannot be read, if its page is here. A component redraws as pages come. */
  peek(depth: number): Turn | Error | undefined {
    if (this.#arrivals.value === 0) return undefined;
    return this.#loaded.get(Math.floor(depth / PAGE_TURNS))?.[depth % PAGE_TURNS];
  }

  async get(depth: number): Promise<Turn | undefined> {
    const turn = (await this.#request(Math.floor(depth / PAGE_TURNS)))[depth % PAGE_TURNS];
    if (turn instanceof Error) throw turn;
    return turn;
  }

  /** Loads the depths from `first` up to, but without, `end`. Never rejects. */
  async load(first: number, end: number): Promise<void> {
    const requests = [];
    for (let page = Math.floor(first / PAGE_TURNS); page * PAGE_TURNS < end; page++)
      requests.push(this.#request(page));
    await Promise.all(requests);
  }

  #request(page: number): Promise<(Turn | Error)[]> {
    const request = this.#requests.get(page) ?? this.#readPage(page);
    // A map keeps the order of insertion, which makes its first key the least recently used.
    this.#requests.delete(page);
    this.#requests.set(page, request);
    for (const oldest of this.#requests.keys()) {
      if (this.#requests.size <= MAX_PAGES) break;
      this.#requests.delete(oldest);
      this.#loaded.delete(oldest);
    }
    return request;
  }

  async #readPage(page: number): Promise<(Turn | Error)[]> {
    const start = page * PAGE_TURNS;
    const turns = await this.#read(start, PAGE_TURNS).catch(async () => {
      // One damaged payload must not hide its neighbours.
      const each = Array.from({ length: PAGE_TURNS }, (_, at) =>
        this.#read(start + at, 1).catch((error: unknown) => [error as Error]),
      );
      return (await Promise.all(each)).flat();
    });
    if (this.#requests.has(page)) this.#loaded.set(page, turns);
    this.#arrivals.value++;
    return turns;
  }
}
