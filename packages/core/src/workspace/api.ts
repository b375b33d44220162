import type { KeyValueApi, ToolsApi } from '../agentfs/async-api.ts';
import type { VerifyReport } from '../base/problem.ts';
import type { TaskOptions } from '../base/steps.ts';
import type { CopyReport, FileChange } from '../fs/file-system.ts';
import type { Files } from '../fs/files.ts';
import type { Conflict } from '../fs/merge.ts';
import type { ExportFilesOptions, FilesSource, ImportFilesOptions } from '../inspect/api.ts';
import type {
  AppendOptions,
  BlobInfo,
  Branch,
  Change,
  CompactOptions,
  CompactReport,
  ContextInfo,
  ContextOptions,
  DraftInfo,
  DraftOptions,
  EncodeOptions,
  Patch,
  ReadOptions,
  SealOptions,
  SearchHit,
  SearchOptions,
  StoreInfo,
  Turn,
  TurnInfo,
  TurnOptions,
} from '../turns/types.ts';

/** A workspace's counts, sizes and settings. */
export interface WorkspaceInfo extends StoreInfo {
  /** False if the workspace lives in memory only, and is gone once it closes. */
  persistent: boolean;
}

/** The options of `Workspace.importConversations`. */
export interface ImportConversationsOptions extends TaskOptions {
  /** Names the input in errors, and titles conversations that have none. Default: a `File`'s name. */
  name?: string;
}

/** Some files: those of a turn, by its id; none at all, as 0; or a context's as they are now. */
export type FilesRef = number | { contextId: number };

/** The options of `Context.apply`. */
export interface ApplyOptions {
  /** Applies what changed after this turn. Defaults to the last turn that both histories share. */
  sinceTurnId?: number;
  /** Reports what would happen, and changes nothing. */
  dryRun?: boolean;
}

/** What `Context.apply` did, or would do. */
export interface ApplyReport {
  /** False if there are conflicts, or in a dry run. Then nothing has changed. */
  applied: boolean;
  /** What applying does to the context's files, by path. */
  changes: FileChange[];
  /** The paths that both sides changed in different ways. */
  conflicts: Conflict[];
}

/**
 * An agent's storage. Calls take effect in the order they are made, and a write is durable once it
 * resolves. Writes that are made together share one flush. Every failure is an `OffshootError`.
 */
export interface Workspace extends AsyncDisposable {
  /** Makes an empty context. */
  createContext<T = unknown>(options?: ContextOptions): Promise<Context<T>>;
  /** Finds an existing context. */
  context<T = unknown>(id: number): Promise<Context<T>>;
  /** Lists all contexts, by id. */
  contexts(): Promise<ContextInfo[]>;
  /** Makes a context whose head is this turn, and whose files are this turn's. Nothing is copied. */
  fork<T = unknown>(turnId: number, options?: ContextOptions): Promise<Context<T>>;
  /** Makes a context that has `value` in this turn's place, as its head. The original stays. */
  edit<T = unknown>(
    turnId: number,
    value: NoInfer<T>,
    options?: ContextOptions & TurnOptions,
  ): Promise<Context<T>>;

  /** Reads one turn. A tombstoned one has no value. */
  turn<T = unknown>(id: number, options?: ReadOptions): Promise<Turn<T>>;
  /** The turns that follow this one on any branch, oldest first. */
  children(turnId: number): Promise<TurnInfo[]>;
  /** This turn and its alternatives, oldest first. A root's are the roots edited from it. */
  siblings(turnId: number): Promise<TurnInfo[]>;
  /** The last turn that both histories share, which may be one of the two; or `undefined`. */
  commonAncestor(turnId: number, otherTurnId: number): Promise<TurnInfo | undefined>;
  /** The contexts that have this turn in their history, by id. */
  contextsWith(turnId: number): Promise<ContextInfo[]>;
  /** The whole tree that this turn is in, as runs of turns, parents before children. */
  branches(turnId: number): Promise<Branch[]>;
  /** Finds turns whose strings hold `text`, ignoring case. */
  search(text: string, options?: SearchOptions & TaskOptions): Promise<SearchHit[]>;

  /** Overlays a turn with a new value in every context. Earlier ones stay readable with `asOf`. */
  patch(turnId: number, value: unknown, options?: EncodeOptions): Promise<Patch>;
  /** Hides a turn in every context. A later patch brings it back. */
  tombstone(turnId: number): Promise<Patch>;
  /** A turn's patches and tombstones, oldest first. */
  patches(turnId: number): Promise<Patch[]>;

  /** The files as they were when a turn was appended, read-only. */
  filesAt(turnId: number): Files;
  /** What differs between two sets of files, by path. */
  diff(from: FilesRef, to: FilesRef, options?: TaskOptions): Promise<FileChange[]>;
  /** Some files as a new image. The format defaults to `tar`. */
  exportFiles(files: FilesRef, options?: ExportFilesOptions): ReadableStream<Uint8Array>;

  /** State that all contexts share, and that no fork or rewind takes back. */
  readonly kv: KeyValueApi;
  /** The log of tool calls, which no fork or rewind takes back. */
  readonly tools: ToolsApi;

  /** A payload's bytes, by their BLAKE3. */
  blob(hash: string): Promise<Uint8Array>;
  /** How a payload is stored. */
  blobInfo(hash: string): Promise<BlobInfo>;

  /**
   * Imports a conversation file, whose format is detected by content, and returns a new context for
   * each leaf. A string is the file's text. If the call fails or is cancelled, nothing is imported.
   */
  importConversations(
    source: Blob | Uint8Array | string,
    options?: ImportConversationsOptions,
  ): Promise<ContextInfo[]>;
  /** The whole workspace as one tar file, as it is when the stream is first read. */
  export(options?: TaskOptions): ReadableStream<Uint8Array>;

  /** Counts, sizes and settings. */
  info(): Promise<WorkspaceInfo>;
  /** Checks every record, payload and file. Changes nothing. */
  verify(options?: TaskOptions): Promise<VerifyReport>;
  /** Erases the turns and files that no context keeps. Ids stay, and other calls go on meanwhile. */
  compact(options?: CompactOptions & TaskOptions): Promise<CompactReport>;

  /** Calls `listener` after each commit. Returns the function that stops this. */
  subscribe(listener: (changes: readonly Change[]) => void): () => void;
  /** Finishes the writes made so far, cancels long calls, and lets the next writer in. */
  close(): Promise<void>;
}

/** One line of conversation. `T` is the type of its turns' values, which is not checked. */
export interface Context<T = unknown> {
  readonly id: number;
  /** The title, head and length as they are now. */
  info(): Promise<ContextInfo>;
  /** The last turn, or `undefined` while there is none. */
  head(options?: ReadOptions): Promise<Turn<T> | undefined>;
  /**
   * Adds a turn, which remembers `files` as they are. A `Uint8Array` is stored as it is, and any
   * other value as CBOR. With a `parentId`, the files become that turn's, with `changes()` on top.
   */
  append(value: T, options?: AppendOptions): Promise<TurnInfo>;
  /** The last `limit` turns, oldest first. */
  last(limit: number, options?: ReadOptions): Promise<Turn<T>[]>;
  /** The `limit` turns before this one, oldest first. The oldest is the next cursor. */
  before(turnId: number, limit: number, options?: ReadOptions): Promise<Turn<T>[]>;
  /** The turns at the `limit` depths from `startDepth` on, oldest first. */
  range(startDepth: number, limit: number, options?: ReadOptions): Promise<Turn<T>[]>;
  /** Streams the whole history, oldest first, as it is when the iteration starts. */
  replay(options?: ReadOptions): AsyncIterable<Turn<T>>;
  /** Streams the history's values as the UTF-8 text of one JSON array. */
  export(options?: TaskOptions): ReadableStream<Uint8Array>;

  /** The context's own files. */
  readonly files: Files;
  /** What has happened to the files since the last turn, by path. */
  changes(options?: TaskOptions): Promise<FileChange[]>;
  /**
   * Moves the head to a turn, or to 0 for none, and makes the files that turn's. `changes()` are
   * discarded. The turns that the head leaves are kept for as long as the context is.
   */
  rewind(turnId: number): Promise<void>;
  /** Makes another branch's changes to the files here too: all of them, or none. */
  apply(from: FilesRef, options?: ApplyOptions): Promise<ApplyReport>;
  /** Copies files in, over those of the same names: all of them, or none. */
  importFiles(source: FilesSource, options?: ImportFilesOptions): Promise<CopyReport>;
  /** A TCOW image with a layer for each turn of the history that changed files. */
  exportHistory(
    options?: Pick<ExportFilesOptions, 'onLoss' | keyof TaskOptions>,
  ): ReadableStream<Uint8Array>;

  /** Opens a turn to stream text into. */
  createDraft(options?: DraftOptions): Promise<Draft<T>>;
  /** The drafts that are still open, such as one that a reload cut off. */
  drafts(): Promise<Draft<T>[]>;

  /** Changes the title. */
  rename(title: string): Promise<void>;
  /** Deletes the context and its drafts. `Workspace.compact` then erases what only it kept. */
  delete(): Promise<void>;
}

/** A turn that is still being written. Its `text` has all that was passed to `append`. */
export interface Draft<T = unknown> extends Readonly<DraftInfo> {
  /** Adds text, which survives a crash once this resolves. */
  append(text: string): Promise<void>;
  /**
   * Ends the draft and appends `value`, by default the text, after its parent, as one commit. Turns
   * that were appended meanwhile stay as a branch beside it, unless `expectedHeadId` refuses that.
   */
  seal(value?: T, options?: SealOptions): Promise<TurnInfo>;
  /** Ends the draft and adds no turn. */
  discard(): Promise<void>;
}
