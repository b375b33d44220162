import type { TurnInfo } from '../../turns/types.ts';

/** Where a context points. An empty one has turn 0 and depth 0. */
export interface CxdbHead {
  contextId: number;
  turnId: number;
  depth: number;
}

/** A turn as CXDB's messages give it. */
export interface CxdbTurn extends Pick<
  TurnInfo,
  'id' | 'parentId' | 'depth' | 'type' | 'typeVersion' | 'codec' | 'hash' | 'size'
> {
  payload?: Uint8Array;
}

/** What to say of a payload. The defaults are those of `Context.append` for bytes. */
export interface CxdbAppendOptions extends Partial<
  Pick<TurnInfo, 'type' | 'typeVersion' | 'codec'>
> {
  /** 0, the default, is the context's head. */
  parentId?: number;
  idempotencyKey?: string;
  /** The hash of a file tree to attach. */
  filesRoot?: string;
}

/** Payloads come with the turns unless this says otherwise. */
export interface CxdbReadOptions {
  withPayloads?: boolean;
}

/** One method for each of CXDB's messages. Requests are pipelined. It does not reconnect. */
export interface CxdbClient extends Disposable {
  readonly connectionId: number;
  /** Makes a context, empty or at a turn. */
  createContext(baseTurnId?: number): Promise<CxdbHead>;
  /** Makes a context at a turn. */
  fork(turnId: number): Promise<CxdbHead>;
  /** A context's last turn. */
  head(contextId: number): Promise<CxdbHead>;
  /** Adds a turn, which is durable once this resolves. */
  append(
    contextId: number,
    payload: Uint8Array,
    options?: CxdbAppendOptions,
  ): Promise<CxdbHead & { hash: string }>;
  /** The last `limit` turns, oldest first. */
  last(contextId: number, limit: number, options?: CxdbReadOptions): Promise<CxdbTurn[]>;
  /** The `limit` turns before this one, oldest first. */
  before(
    contextId: number,
    turnId: number,
    limit: number,
    options?: CxdbReadOptions,
  ): Promise<CxdbTurn[]>;
  /** The turns at the `limit` depths from `startDepth` on. */
  range(
    contextId: number,
    startDepth: number,
    limit: number,
    options?: CxdbReadOptions,
  ): Promise<{ headDepth: number; turns: CxdbTurn[] }>;
  /** A blob's bytes, by their BLAKE3. */
  blob(hash: string): Promise<Uint8Array>;
  /** Stores a file or a directory of a tree. */
  putBlob(payload: Uint8Array): Promise<{ hash: string; isNew: boolean }>;
  /** Makes the tree with this root the files of a turn. */
  attachRoot(turnId: number, root: string): Promise<void>;
  /** Hangs up. Requests that are unanswered fail with `EOUTCOME`. */
  close(): void;
}
