import type { CacheStats } from '../base/lru-cache.ts';
import type { Problem } from '../base/problem.ts';

/** What the store knows of a turn, apart from its value. */
export interface TurnInfo {
  id: number;
  /** 0 for a root. */
  parentId: number;
  /** 0 for a root. */
  depth: number;
  /** The caller's name for the kind of value, and its version. */
  type: string;
  typeVersion: number;
  /** How the payload is encoded: 0 raw bytes, 1 MessagePack, 2 CBOR, 3 JSON. */
  codec: number;
  /** The payload's BLAKE3. */
  hash: string;
  /** The payload's length in bytes, uncompressed. */
  size: number;
  /** Milliseconds since 1970. */
  createdAt: number;
  /** The root hash of its files, on a turn that changed them. Other turns have their parent's. */
  filesRoot?: string;
  /** The patch in force. Unless it is a tombstone, `codec`, `hash` and `size` are its payload's. */
  patchSeq?: number;
  tombstone?: true;
}

/** A turn with its value. */
export interface Turn<T = unknown> extends TurnInfo {
  /** The decoded payload. It is the bytes for codec 0, or if they cannot be decoded. */
  value: T;
}

/** A context is a movable pointer to a turn. Its history is the chain from a root to that turn. */
export interface ContextInfo {
  id: number;
  title: string;
  /** 0 while the context is empty. */
  headId: number;
  /** The number of turns from the root to the head, tombstones included. */
  length: number;
  /** Milliseconds since 1970. */
  createdAt: number;
  updatedAt: number;
}

/** The options of a new context. */
export interface ContextOptions {
  title?: string;
}

/** How a value becomes a payload. */
export interface EncodeOptions {
  /** Sorts object keys, so that equal values are stored once whatever their key order. */
  sortKeys?: boolean;
  /** For a `Uint8Array` only: how it is encoded already. See `TurnInfo.codec`. */
  codec?: number;
}

/** How a new turn's value is stored and named. */
export interface TurnOptions extends EncodeOptions {
  /** Defaults to `offshoot.Value`, or `offshoot.Bytes` for a `Uint8Array`. */
  type?: string;
  /** Defaults to 1. */
  typeVersion?: number;
}

/** The options of `append`. */
export interface AppendOptions extends TurnOptions {
  /**
   * The turn to continue from instead of the head; 0 starts again at the root. The head moves to
   * the new turn, and the branch that it leaves is kept for as long as the context is.
   */
  parentId?: number;
  /** Fails with `ECONFLICT` unless this is the head. 0 expects an empty context. */
  expectedHeadId?: number;
  /**
   * Repeating an append to a context with the same key returns the first turn, and adds none.
   * The same key with another payload fails with `ECONFLICT`.
   */
  idempotencyKey?: string;
  /** @internal A reconnecting client made up the key, and this is its first attempt or a later one. */
  retry?: 'first' | 'repeat';
}

/** The options of sealing a draft. */
export type SealOptions = TurnOptions & Pick<AppendOptions, 'expectedHeadId'>;

/** How turns are read. */
export interface ReadOptions {
  /** Applies only the patches with a `seq` up to this one; 0 gives the originals. Default: all. */
  asOf?: number;
  /** Lists tombstoned turns too, with no value. By default they are left out. */
  tombstones?: boolean;
  /** `false` reads no payloads, and leaves each `value` undefined. */
  values?: boolean;
}

/** A later value for a turn, or a tombstone, seen by every context that holds the turn. */
export interface Patch {
  /** Counts up across the whole store. */
  seq: number;
  turnId: number;
  /** Absent for a tombstone. */
  hash?: string;
  createdAt: number;
}

/** The options of `createDraft`. */
export interface DraftOptions {
  /** The turn that the draft answers. Defaults to the context's head. */
  parentId?: number;
  /** Any small JSON value that helps to resume the draft, such as a role or a message id. */
  metadata?: unknown;
}

/** A turn that is still being written. */
export interface DraftInfo {
  id: number;
  contextId: number;
  parentId: number;
  text: string;
  metadata?: unknown;
}

/** How a payload is stored. */
export interface BlobInfo {
  hash: string;
  size: number;
  /** The bytes that it takes in the pack, after compression. */
  storedSize: number;
  compression: 'none' | 'zstd';
}

/** A run of turns that ends at a fork, at a context's head or at a leaf. */
export interface Branch {
  /** The last turn of the branch that this one grows from; 0 if it starts at a root. */
  parentId: number;
  firstId: number;
  firstDepth: number;
  lastId: number;
  lastDepth: number;
  /** The contexts whose head is the last turn. */
  contextIds: number[];
}

/** Where to search, and for how many hits. */
export interface SearchOptions {
  /** Searches this context's history only. */
  contextId?: number;
  /** The most hits to return, newest first. Defaults to 100. */
  limit?: number;
}

/** A turn that holds the text searched for. */
export interface SearchHit {
  turnId: number;
  depth: number;
  /** A context that keeps the turn: in its history if any has it there, or on a branch it left. */
  contextId: number;
  /** The text around the first match. */
  snippet: string;
}

/** Something that has been committed. */
export type Change =
  | { kind: 'create' | 'rename' | 'delete' | 'files'; contextId: number }
  | { kind: 'append' | 'rewind'; contextId: number; turnId: number }
  | { kind: 'draft'; contextId: number; draftId: number }
  | { kind: 'patch'; turnId: number }
  | { kind: 'kv'; key: string }
  | { kind: 'tools'; callId: number }
  | { kind: 'compact' }
  /** The connection to the files was made anew. Changes may have been missed, so read again. */
  | { kind: 'reconnect' };

/** The settings that workspaces and turn stores share. */
export interface StoreOptions {
  /**
   * `strict`, the default, flushes before a write returns. `relaxed` does not: a power cut may lose
   * the latest writes, and the store still recovers to a consistent earlier state.
   */
  durability?: 'strict' | 'relaxed';
  /** The bound on cached turns and values. Defaults to 32 MiB. */
  cacheBytes?: number;
}

/** The options of `openTurnStore`. */
export interface TurnStoreOptions extends StoreOptions {
  /**
   * Replaces the built-in compressor, which cannot run where `eval` is forbidden. It returns zstd
   * frames, or `undefined` to store the payload raw.
   */
  compress?: (payload: Uint8Array) => Uint8Array | undefined;
}

/** A turn store's counts, sizes and settings. */
export interface StoreInfo {
  format: 'turns';
  contexts: number;
  /** All turns on disk, including those of deleted contexts until the next compaction. */
  turns: number;
  /** How many of those no context keeps any more. */
  unreachableTurns: number;
  blobs: number;
  /** The payloads of all turns and patches added up, as if each were stored in full. */
  payloadBytes: number;
  /** The same after deduplication. */
  uniqueBytes: number;
  /** The same after compression. */
  storedBytes: number;
  /** All of the store's files. */
  fileBytes: number;
  /** The latest patch's `seq`, for reading as of now later on. */
  patchSeq: number;
  /** `none` where the compressor cannot run, so that new payloads are stored raw. */
  compression: 'zstd' | 'none';
  durability: 'strict' | 'relaxed';
  readOnly: boolean;
  cache: CacheStats;
  /** What opening had to drop or rebuild, such as a torn tail. */
  repairs: Problem[];
}

/** What a compaction may erase, besides what no context keeps. */
export interface CompactOptions {
  /** Also frees the branches that contexts left by appending to a named parent. */
  dropLeftBranches?: boolean;
}

/** What a compaction erased, and the store's size before and after. */
export interface CompactReport {
  removedTurns: number;
  removedBlobs: number;
  bytesBefore: number;
  bytesAfter: number;
}

/** What a recovery saved, and what it had to leave out. */
export interface RecoverReport {
  contexts: number;
  turns: number;
  /** What was wrong with the source, and what could not be saved. */
  problems: Problem[];
}
