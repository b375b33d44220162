import type { Progress, TaskOptions } from '../base/steps.ts';
import type { WorkspaceHost } from '../workspace/host.ts';

export type Chunks<T> = Generator<{ item: T; progress?: Progress }, void>;

/** Runs at once. Writes that arrive together share a commit. */
export interface Call<Args extends unknown[], Result> {
  kind: 'read' | 'write';
  run: (host: WorkspaceHost, ...args: Args) => Result;
}

/** Long work, with progress and cancellation, during which other calls go on. */
export interface Task<Args extends unknown[], Result> {
  kind: 'task';
  run: (host: WorkspaceHost, task: TaskOptions, ...args: Args) => Promise<Result>;
}

/** Yields an item each time the client asks, so a slow reader holds nothing up. */
export interface Stream<Args extends unknown[], Item> {
  kind: 'stream';
  run: (host: WorkspaceHost, ...args: Args) => Chunks<Item>;
}

export type Operation =
  Call<unknown[], unknown> | Task<unknown[], unknown> | Stream<unknown[], unknown>;

export function read<A extends unknown[], R>(run: Call<A, R>['run']): Call<A, R> {
  return { kind: 'read', run };
}

export function write<A extends unknown[], R>(run: Call<A, R>['run']): Call<A, R> {
  return { kind: 'write', run };
}

export function task<A extends unknown[], R>(run: Task<A, R>['run']): Task<A, R> {
  return { kind: 'task', run };
}

export function stream<A extends unknown[], I>(run: Stream<A, I>['run']): Stream<A, I> {
  return { kind: 'stream', run };
}
