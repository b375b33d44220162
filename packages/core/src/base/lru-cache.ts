/** How full a cache is, and how often it has had the answer. */
export interface CacheStats {
  hits: number;
  misses: number;
  usedBytes: number;
  capacityBytes: number;
}

interface Entry<K, V> {
  key: K;
  value: V;
  sizeBytes: number;
  older: Entry<K, V> | undefined;
  newer: Entry<K, V> | undefined;
}

/** A cache bounded by the bytes it holds, which drops what was used longest ago. */
export class LruCache<K, V> {
  readonly #entries = new Map<K, Entry<K, V>>();
  readonly #stats: CacheStats;
  #oldest: Entry<K, V> | undefined;
  #newest: Entry<K, V> | undefined;

  constructor(capacityBytes: number) {
    this.#stats = { hits: 0, misses: 0, usedBytes: 0, capacityBytes };
  }

  get stats(): CacheStats {
    return { ...this.#stats };
  }

  get(key: K): V | undefined {
    const entry = this.#entries.get(key);
    if (!entry) {
      this.#stats.misses++;
      return undefined;
    }
    this.#stats.hits++;
    this.#unlink(entry);
    this.#linkAsNewest(entry);
    return entry.value;
  }

  set(key: K, value: V, sizeBytes: number): void {
    this.delete(key);
    if (sizeBytes > this.#stats.capacityBytes) return;
    const entry = { key, value, sizeBytes, older: undefined, newer: undefined };
    this.#entries.set(key, entry);
    this.#linkAsNewest(entry);
    this.#stats.usedBytes += sizeBytes;
    while (this.#oldest && this.#stats.usedBytes > this.#stats.capacityBytes) {
      this.delete(this.#oldest.key);
    }
  }

  delete(key: K): void {
    const entry = this.#entries.get(key);
    if (!entry) return;
    this.#entries.delete(key);
    this.#unlink(entry);
    this.#stats.usedBytes -= entry.sizeBytes;
  }

  clear(): void {
    this.#entries.clear();
    this.#oldest = this.#newest = undefined;
    this.#stats.usedBytes = 0;
  }

  #unlink({ older, newer }: Entry<K, V>): void {
    if (older) older.newer = newer;
    else this.#oldest = newer;
    if (newer) newer.older = older;
    else this.#newest = older;
  }

  #linkAsNewest(entry: Entry<K, V>): void {
    entry.older = this.#newest;
    entry.newer = undefined;
    if (this.#newest) this.#newest.newer = entry;
    else this.#oldest = entry;
    this.#newest = entry;
  }
}
