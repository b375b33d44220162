import type { TaskOptions } from '../base/steps.ts';
import type { Device } from '../device/device.ts';
import type { FileSystem, FileType } from '../fs/file-system.ts';
import type { ImageCompactReport, ImageEngine, ImageInfo, ImageOptions } from '../fs/image.ts';

/** A key with its value. */
export interface KvEntry {
  key: string;
  value: unknown;
}

/** The same, with its times in seconds since 1970. */
export interface KvRecord extends KvEntry {
  created_at: number;
  updated_at: number;
}

/** One page of keys. */
export interface KvQuery {
  prefix?: string;
  /** Only keys after this one: the last key of the page before. */
  after?: string;
  limit?: number;
}

/** JSON values by key, with the methods of agentfs-sdk. */
export interface KeyValueStore {
  /** Stores what `JSON.stringify` makes of `value`. */
  set(key: string, value: unknown): void;
  /** `undefined` if there is no such key. */
  get(key: string): unknown;
  /** A missing key is no error. */
  delete(key: string): void;
  /** The keys that start with exactly `prefix`, in the order of their bytes. */
  list(prefix?: string): KvEntry[];
  /** The same with times, a page at a time. */
  entries(query?: KvQuery): KvRecord[];
}

/** Where in a conversation a tool was called. */
export interface ToolCallLink {
  contextId?: number;
  turnId?: number;
}

/** One call of a tool. The fields in snake case are those of agentfs-sdk. */
export interface ToolCall extends ToolCallLink {
  id: number;
  name: string;
  parameters?: unknown;
  result?: unknown;
  error?: string;
  status: 'pending' | 'success' | 'error';
  /** Whole seconds since 1970. */
  started_at: number;
  completed_at?: number;
  /** As specified, the difference of those two times 1,000. */
  duration_ms?: number;
  /** Milliseconds since 1970. Whole seconds where another program recorded the call. */
  startedAtMs: number;
  completedAtMs?: number;
  /** Set on a call that was already pending when the database was opened, as after a crash. */
  interrupted?: true;
}

/** The completed calls of one tool. */
export interface ToolCallStats {
  name: string;
  total_calls: number;
  successful: number;
  failed: number;
  /** From exact milliseconds, where they were recorded. */
  avg_duration_ms: number;
}

/** Which calls to find. Every field that is given must match. */
export interface ToolCallQuery extends ToolCallLink {
  name?: string;
  status?: ToolCall['status'];
  /** Started after `since`, and no later than `until`, in milliseconds since 1970. */
  since?: number;
  until?: number;
  limit?: number;
  /** How many of the matches to pass over. */
  offset?: number;
  /** By start, then by id. Defaults to `newest` first. */
  order?: 'newest' | 'oldest';
}

/** The insert-only audit log of tool calls, with the methods of agentfs-sdk. */
export interface ToolLog {
  /** Notes durably that a call began, and returns its id. It joins the log when it completes. */
  start(name: string, parameters?: unknown, link?: ToolCallLink): number;
  /** Completes a started call. A call completes once: again is `ECONFLICT`. */
  success(id: number, result?: unknown): void;
  /** Completes it as failed. */
  error(id: number, error: string): void;
  /** Logs a call that is over. Times are seconds since 1970, and a fraction is kept. */
  record(
    name: string,
    startedAt: number,
    completedAt: number,
    parameters?: unknown,
    result?: unknown,
    error?: string,
    link?: ToolCallLink,
  ): number;
  get(id: number): ToolCall | undefined;
  /** Newest first. */
  getByName(name: string, limit?: number): ToolCall[];
  /** The calls that started after a second, newest first. */
  getRecent(since: number, limit?: number): ToolCall[];
  /** The most called tool first. */
  getStats(): ToolCallStats[];
  /** Calls by any mix of name, status, time, context and turn. */
  list(query?: ToolCallQuery): ToolCall[];
}

/** How one path of an overlay differs from its base. A deleted directory stands for all below it. */
export interface OverlayChange {
  path: string;
  kind: 'added' | 'changed' | 'deleted';
  /** What is there now. Absent if it is deleted. */
  type?: FileType;
  size?: number;
}

/** A base that stays as it is, seen through an AgentFS that takes every change. */
export interface Overlay extends FileSystem {
  /** By path. */
  changes(): OverlayChange[];
  /** Makes the changes in the base, which must be writable, and empties the delta. */
  commit(): void;
  /** Empties the delta's files. Its keys and tool calls stay. */
  discard(): void;
}

/** A version of the AgentFS specification. */
export type SchemaVersion = '0.0' | '0.1' | '0.2' | '0.3' | '0.4';

/** What a database holds. */
export interface AgentFsSummary extends Pick<ImageInfo, 'files' | 'directories' | 'contentBytes'> {
  /** Told from the columns. Files can change only in 0.4: see `upgrade`. */
  schemaVersion: SchemaVersion;
  /** Absent in schema 0.0, whose chunks have any size. */
  chunkSize?: number;
  keys: number;
  /** With the pending ones. */
  toolCalls: number;
  pendingToolCalls: number;
  whiteouts: number;
  /** Whether it has been the delta of an overlay, so that `changes` means something. */
  isOverlay: boolean;
  tables: string[];
}

/** What an AgentFS database says of itself. */
export interface AgentFsInfo extends ImageInfo, AgentFsSummary {
  format: 'agentfs';
  pageSize: number;
  pages: number;
  freePages: number;
  /** The length of the `-wal` file. */
  walBytes: number;
}

/** An integer that a number cannot hold is a bigint. */
export type QueryValue = null | number | bigint | string | Uint8Array;

/** The parameters and bounds of a read-only SQL statement. */
export interface QueryOptions extends Pick<TaskOptions, 'signal'> {
  parameters?: (null | number | string | Uint8Array)[];
  /** Defaults to 1,000. */
  maxRows?: number;
  /** Past this the query fails with `ELIMIT`. Defaults to 10,000. */
  timeoutMs?: number;
}

/** The rows of a read-only SQL statement. */
export interface QueryResult {
  columns: string[];
  rows: QueryValue[][];
  /** There are more rows than `maxRows`, or than fit in 16 MiB. */
  truncated: boolean;
}

/** An AgentFS over any SQLite: its files, keys and tool calls. `batch` spans all three. */
export interface AgentFs extends FileSystem {
  readonly kv: KeyValueStore;
  readonly tools: ToolLog;
  summary(): AgentFsSummary;
  /** What it records as an overlay's delta, told without the base. By path. */
  changes(): OverlayChange[];
  /** Brings an older schema to 0.4, in one transaction. Returns whether anything changed. */
  upgrade(): boolean;
}

/** An AgentFS in a database file. */
export interface AgentFsImage extends AgentFs, ImageEngine {
  readonly format: 'agentfs';
  info(): AgentFsInfo;
  /** Runs one statement that only reads. Other calls get their turn while it runs. */
  query(statement: string, options?: QueryOptions): Promise<QueryResult>;
  /** Rewrites the database without its free space, so that deleted values are gone. */
  compact(options?: TaskOptions): Promise<ImageCompactReport>;
  /** Empties the log into the device, which is then the whole database until the next change. */
  checkpoint(): void;
  /** Fills an empty device with the database as it is now, needing no `-wal`, and flushes it. */
  copyTo(target: Device): void;
  /** @internal The database as it is now, to be copied while it is in use. */
  freeze(): { copyTo(target: Device, task?: TaskOptions): Promise<void>; close(): void };
}

/** The options of an AgentFS, wherever its tables are. */
export interface AgentFsOptions extends Pick<ImageOptions, 'name' | 'readOnly'> {
  /** The bytes in a chunk of a file. Applies to a new database only. Defaults to 4,096. */
  chunkSize?: number;
}

/** The options of an AgentFS in a database file. */
export interface AgentFsImageOptions extends AgentFsOptions {
  /** The `-wal` file. Writing needs one, except to a `MemoryDevice`. It is closed with the image. */
  wal?: Device;
  /** With `relaxed`, a power cut may lose the changes since the last `flush`, but harms nothing. */
  durability?: 'strict' | 'relaxed';
}
