import type { Progress } from '@offshoot/core/base/steps.ts';
import type { WireError } from '@offshoot/core/protocol/wire-error.ts';
import type { StoreOptions } from '@offshoot/core/turns/types.ts';
import type { LockOptions } from './web-lock.ts';

export interface WorkspaceOptions extends StoreOptions, LockOptions {
  /** Whether a missing workspace is created. Defaults to true. */
  create?: boolean;
  /** Where there is no OPFS, keeps the workspace in memory. `info().persistent` is then false. */
  fallback?: 'memory';
}

/** One file of a picked or dropped folder. */
export interface FolderFile {
  path: string;
  file: Blob;
}

/** A worker's first message, which says what it is for. */
export type Job =
  /** The workspace's own calls travel on `port`, apart from these messages. */
  | { kind: 'serve-workspace'; name: string; options: WorkspaceOptions; port: MessagePort }
  | { kind: 'import-workspace'; name: string; source: Blob | readonly FolderFile[] };

export type ToWorker = Job | { kind: 'cancel' };

export type FromWorker =
  /** The worker holds this Web Lock for as long as it lives. */
  | { kind: 'alive'; lock: string }
  | { kind: 'progress'; progress: Progress }
  /** The import is complete, or the workspace is being served. */
  | { kind: 'done' }
  | { kind: 'failed'; error: WireError };
