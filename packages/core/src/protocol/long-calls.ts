import { OffshootError } from '../base/errors.ts';
import type { Pause, Progress, TaskOptions } from '../base/steps.ts';
import type { Reply, StreamItem } from './messages.ts';
import type { Chunks, Stream, Task } from './operation.ts';
import type { Served } from './service.ts';
import { toWireError } from './wire-error.ts';

const PROGRESS_INTERVAL_MS = 30;
/** Each may hold a scratch file, so a client that never finishes them must not pile them up. */
const MOST_LONG_CALLS = 1024;

interface LongCall {
  cancelling: AbortController;
  chunks?: Chunks<unknown>;
  /** Never rejects. */
  settled: Promise<unknown>;
}

/** One client's running tasks and open streams. */
export class LongCalls<Host extends Served> {
  readonly #host: Host;
  readonly #send: (reply: Reply) => void;
  readonly #calls = new Map<number, LongCall>();

  constructor(host: Host, send: (reply: Reply) => void) {
    this.#host = host;
    this.#send = send;
  }

  start(
    id: number,
    operation: Task<Host, unknown[], unknown> | Stream<Host, unknown[], unknown>,
    args: unknown[],
  ): void {
    if (this.#calls.size >= MOST_LONG_CALLS || this.#calls.has(id)) {
      throw new OffshootError('ELIMIT', `A client may have ${MOST_LONG_CALLS} long calls open.`);
    }
    const call: LongCall = { cancelling: new AbortController(), settled: Promise.resolve() };
    const task = this.#taskOptions(id, call.cancelling.signal);
    if (operation.kind === 'stream') call.chunks = operation.run(this.#host, task, ...args);
    this.#calls.set(id, call);
    if (operation.kind === 'stream') return this.pull(id);
    this.#answer(id, call, async () => {
      const value = await operation.run(this.#host, task, ...args);
      this.#calls.delete(id);
      return value;
    });
  }

  pull(id: number): void {
    const call = this.#calls.get(id);
    const chunks = call?.chunks;
    if (!chunks) throw new OffshootError('ECLOSED', 'The stream has ended.');
    this.#answer(id, call, async (): Promise<StreamItem<unknown>> => {
      const next = await chunks.next();
      if (!next.done) return { done: false, ...next.value };
      this.#calls.delete(id);
      return { done: true };
    });
  }

  cancel(id: number): void {
    const call = this.#calls.get(id);
    if (!call) return;
    call.cancelling.abort();
    call.settled = call.settled
      .then(() => call.chunks?.return())
      .catch(() => undefined)
      .finally(() => this.#calls.delete(id));
  }

  async cancelAll(): Promise<void> {
    for (const id of this.#calls.keys()) this.cancel(id);
    await Promise.all([...this.#calls.values()].map(({ settled }) => settled));
  }

  #answer(id: number, call: LongCall, work: () => Promise<unknown>): void {
    call.settled = work().then(
      (value) => this.#send({ kind: 'value', id, value }),
      (error: unknown) => {
        this.#calls.delete(id);
        this.#send({ kind: 'error', id, error: toWireError(error) });
      },
    );
  }

  /** `pause` rides along, so that every `runSteps` below yields in the platform's quick way. */
  #taskOptions(id: number, signal: AbortSignal): TaskOptions & { pause?: Pause } {
    let reportedAt = 0;
    const onProgress = (progress: Progress): void => {
      if (Date.now() - reportedAt < PROGRESS_INTERVAL_MS) return;
      reportedAt = Date.now();
      this.#send({ kind: 'progress', id, progress });
    };
    return { signal, onProgress, pause: this.#host.platform.pause };
  }
}
