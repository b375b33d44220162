import { LruCache, type CacheStats } from '../../base/lru-cache.ts';
import type { Directory, Entry } from '../tree/entry.ts';
import { entryAt } from '../tree/namespace.ts';
import { ENTRY_BYTES, type NodeStore, type Tree } from '../tree/node-store.ts';

/** From paths to entries. Each answer names the tree that it holds for, so none is ever invalidated. */
export class PathCache {
  readonly #cache: LruCache<string, { version: string | number; entry: Entry }>;
  /** Numbers stand for unstored trees, so that an old answer keeps no old tree in memory. */
  readonly #versions = new WeakMap<Directory, number>();
  #lastVersion = 0;
  #outdated = 0;

  constructor(capacityBytes: number) {
    this.#cache = new LruCache(capacityBytes);
  }

  get stats(): CacheStats {
    const { stats } = this.#cache;
    return { ...stats, hits: stats.hits - this.#outdated, misses: stats.misses + this.#outdated };
  }

  find(nodes: NodeStore, tree: Tree, path: string): Entry | undefined {
    const version = this.#versionOf(tree);
    const cached = this.#cache.get(path);
    if (cached?.version === version) return cached.entry;
    if (cached) this.#outdated++;
    const entry = entryAt(nodes, tree, path);
    const holdsNodes = entry?.type === 'directory' && typeof entry.children !== 'string';
    if (entry && !holdsNodes)
      this.#cache.set(path, { version, entry }, ENTRY_BYTES + 2 * path.length);
    return entry;
  }

  #versionOf(tree: Tree): string | number {
    if (typeof tree === 'string') return tree;
    const known = this.#versions.get(tree);
    if (known !== undefined) return known;
    this.#versions.set(tree, ++this.#lastVersion);
    return this.#lastVersion;
  }
}
