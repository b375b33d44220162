import type { Progress } from '@offshoot/core/base/steps.ts';
import type { CreateImageOptions, FolderFile } from '@offshoot/core/inspect/api.ts';
import type { WireError } from '@offshoot/core/protocol/wire-error.ts';
import type { StoreOptions } from '@offshoot/core/turns/types.ts';
import type { Place } from './place.ts';
import type { LockOptions } from './web-lock.ts';

/** How long to wait for other tabs. */
export interface TabOptions extends LockOptions {
  /** How long the tab that owns the files may be silent, before `ETIMEDOUT`. Defaults to 10,000. */
  timeoutMs?: number;
}

/** `durability` and `cacheBytes` apply while this tab's worker is the one that owns the files. */
export interface WorkspaceOptions extends StoreOptions, TabOptions {
  /** Whether a missing workspace is created. Defaults to true. */
  create?: boolean;
  /** Where there is no OPFS, keeps the workspace in memory. `info().persistent` is then false. */
  fallback?: 'memory';
}

export interface ImageSource {
  source: Blob;
  wal?: Blob;
}

/** A worker's first message, which says what it is for. Calls and replies, unlike these, are arrays. */
export type Job =
  | { kind: 'serve'; place: Place; options: WorkspaceOptions }
  | { kind: 'import-workspace'; place: Place; source: Blob | readonly FolderFile[] }
  | { kind: 'recover-workspace'; place: Place; from: Place }
  | { kind: 'recover-image'; place: Place; from: Place | ImageSource }
  | ({ kind: 'inspect-image' } & ImageSource)
  | ({ kind: 'import-image'; place: Place } & ImageSource)
  | {
      kind: 'create-image';
      place: Place;
      image: Pick<CreateImageOptions, 'format' | 'label' | 'from' | 'wal'>;
    };

export type JobOf<K extends Job['kind']> = Extract<Job, { kind: K }>;

export type ToWorker = Job | { kind: 'cancel' };

export type FromWorker =
  /** The worker holds this Web Lock for as long as it lives. */
  | { kind: 'alive'; lock: string }
  | { kind: 'progress'; progress: Progress }
  /** The job is complete, or its calls are being answered. */
  | { kind: 'done'; result: unknown }
  | { kind: 'failed'; error: WireError };
