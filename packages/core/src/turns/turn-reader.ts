import { wholeNumber } from '../base/arguments.ts';
import { fromHex, toHex } from '../base/bytes.ts';
import { LruCache, type CacheStats } from '../base/lru-cache.ts';
import { copyValue } from '../base/plain-value.ts';
import { decodePayload } from './payload.ts';
import type { StoreState } from './store-state.ts';
import type { PatchNote } from './tables/note.ts';
import type { ReadOptions, Turn, TurnInfo } from './types.ts';

/** Roughly what an entry takes beside its value. */
const ENTRY_BYTES = 400;

interface Entry {
  info: TurnInfo;
  hasValue: boolean;
  value: unknown;
}

export function checkReadOptions({ asOf }: ReadOptions): void {
  if (asOf !== undefined) wholeNumber('`asOf`', asOf);
}

/** Reads turns with their patches applied, through the cache. */
export class TurnReader {
  readonly #state: StoreState;
  /** An original is under its id, and a patched turn under the negative of the patch's `seq`. */
  readonly #cache: LruCache<number, Entry>;
  #version: number;

  constructor(state: StoreState, cacheBytes: number) {
    this.#state = state;
    this.#cache = new LruCache(cacheBytes);
    this.#version = state.version;
  }

  get cacheStats(): CacheStats {
    return this.#cache.stats;
  }

  isHidden(row: number, { asOf, tombstones }: ReadOptions): boolean {
    const patch = this.#patchOf(row, asOf);
    return patch !== undefined && !patch.payload && !tombstones;
  }

  info(row: number): TurnInfo {
    return { ...this.#entry(row, { values: false }, true).info };
  }

  /** For a turn whose file tree has changed. */
  forget(row: number): void {
    const { notes, tree } = this.#state.tables;
    this.#cache.delete(tree.idOf(row));
    for (const { seq } of notes.patches.get(tree.idOf(row)) ?? []) this.#cache.delete(-seq);
  }

  /** A scan passes `keep: false`, so that it does not push out what is in use. */
  turn(row: number, options: ReadOptions, keep = true): Turn {
    const { info, value } = this.#entry(row, options, keep);
    if (options.values === false) return { ...info, value: undefined };
    return { ...info, value: copyValue(value, { shareBytes: true, trusted: true }) };
  }

  #patchOf(row: number, asOf = Infinity): PatchNote | undefined {
    const { notes, tree } = this.#state.tables;
    return notes.patches.get(tree.idOf(row))?.findLast((patch) => patch.seq <= asOf);
  }

  #entry(row: number, { asOf, values = true }: ReadOptions, keep: boolean): Entry {
    const { tables, codecs, version } = this.#state;
    if (version !== this.#version) this.#cache.clear();
    this.#version = version;
    const patch = this.#patchOf(row, asOf);
    const key = patch ? -patch.seq : tables.tree.idOf(row);
    const cached = this.#cache.get(key);
    if (cached && (cached.hasValue || !values)) return cached;

    const info = cached?.info ?? this.#describe(row, patch);
    const entry: Entry = { info, hasValue: values || info.tombstone === true, value: undefined };
    let sizeBytes = ENTRY_BYTES;
    if (values && !info.tombstone) {
      const hash = fromHex(info.hash);
      const bytes = tables.blobs.peek(hash);
      if (!bytes) throw tables.blobs.missing(hash);
      entry.value = decodePayload(bytes, info.codec, codecs);
      sizeBytes += bytes.length;
    }
    if (keep) this.#cache.set(key, entry, sizeBytes);
    return entry;
  }

  #describe(row: number, patch: PatchNote | undefined): TurnInfo {
    const { log, roots } = this.#state.tables;
    const { id, parentId, depth, codec, hash, createdAt } = log.read(row);
    const type = log.meta.typeOf(row);
    const info: TurnInfo = {
      id,
      parentId,
      depth,
      type: type?.name ?? '',
      typeVersion: type?.version ?? 0,
      codec,
      hash: toHex(hash),
      size: log.meta.sizeOf(row),
      createdAt,
    };
    const root = roots.rootOf(row);
    if (root) info.filesRoot = toHex(root);
    if (!patch) return info;
    if (!patch.payload) return { ...info, patchSeq: patch.seq, tombstone: true };
    const { payload } = patch;
    return {
      ...info,
      hash: payload.hash,
      codec: payload.codec,
      size: payload.size,
      patchSeq: patch.seq,
    };
  }
}
