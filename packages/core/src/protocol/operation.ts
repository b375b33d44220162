import type { Progress, TaskOptions } from '../base/steps.ts';

export interface Chunk<T> {
  item: T;
  progress?: Progress;
}

export type Chunks<T> = Generator<Chunk<T>, void> | AsyncGenerator<Chunk<T>, void>;

/** Loads what an operation needs. It returns nothing once that is done, so calls do not wait. */
export type Prepare<Host> = (host: Host) => Promise<unknown> | undefined;

/**
 * Runs `work` as one commit. Writes that follow one another share it if this is the same function,
 * until `isFull` says that it has grown large enough.
 */
export type Commit<Host> = (host: Host, work: (isFull?: () => boolean) => void) => void;

/** Runs at once. It is a write if it has `commit`. */
export interface Call<Host, Args extends unknown[], Result> {
  kind: 'call';
  prepare?: Prepare<Host>;
  commit?: Commit<Host>;
  run: (host: Host, ...args: Args) => Result;
}

/** Long work, with progress and cancellation, during which other calls go on. */
export interface Task<Host, Args extends unknown[], Result> {
  kind: 'task';
  /** It changes nothing, so it can be repeated. */
  isRead: boolean;
  prepare?: Prepare<Host>;
  run: (host: Host, task: TaskOptions, ...args: Args) => Promise<Result>;
}

/** Yields an item each time the client asks, so a slow reader holds nothing up. */
export interface Stream<Host, Args extends unknown[], Item> {
  kind: 'stream';
  prepare?: Prepare<Host>;
  run: (host: Host, task: TaskOptions, ...args: Args) => Chunks<Item>;
}

export type Operation<Host> =
  | Call<Host, unknown[], unknown>
  | Task<Host, unknown[], unknown>
  | Stream<Host, unknown[], unknown>;

export function isRead<Host>(operation: Operation<Host>): boolean {
  if (operation.kind === 'task') return operation.isRead;
  return operation.kind === 'stream' || !operation.commit;
}

type Signature<O> = O extends
  Call<never, infer A, infer R> | Task<never, infer A, infer R> | Stream<never, infer A, infer R>
  ? { args: A; result: R }
  : never;
export type ArgsOf<O> = Signature<O>['args'];
export type ResultOf<O> = Signature<O>['result'];

/** Declares the operations on one of a host's engines. */
export class Declare<Host> {
  readonly #prepare: Prepare<Host> | undefined;
  readonly #commit: Commit<Host> | undefined;

  constructor(engine: { prepare?: Prepare<Host>; commit?: Commit<Host> } = {}) {
    this.#prepare = engine.prepare;
    this.#commit = engine.commit;
  }

  read<A extends unknown[], R>(run: Call<Host, A, R>['run']): Call<Host, A, R> {
    return { kind: 'call', prepare: this.#prepare, run };
  }

  write<A extends unknown[], R>(run: Call<Host, A, R>['run']): Call<Host, A, R> {
    return { kind: 'call', prepare: this.#prepare, commit: this.#commit, run };
  }

  /** A write that commits by itself. */
  writeAlone<A extends unknown[], R>(run: Call<Host, A, R>['run']): Call<Host, A, R> {
    return { kind: 'call', prepare: this.#prepare, commit: (_, work) => work(() => true), run };
  }

  task<A extends unknown[], R>(run: Task<Host, A, R>['run']): Task<Host, A, R> {
    return { kind: 'task', isRead: false, prepare: this.#prepare, run };
  }

  readingTask<A extends unknown[], R>(run: Task<Host, A, R>['run']): Task<Host, A, R> {
    return { ...this.task(run), isRead: true };
  }

  stream<A extends unknown[], I>(run: Stream<Host, A, I>['run']): Stream<Host, A, I> {
    return { kind: 'stream', prepare: this.#prepare, run };
  }
}
