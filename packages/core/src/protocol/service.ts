import type { Platform } from '../fs/platform.ts';
import { runCalls, type Outcome, type QueuedCall } from './group-commit.ts';
import type { Operation } from './operation.ts';

/** A workspace's or an image's engines, on the side of a connection that has the files. */
export interface Served {
  readonly platform: Platform;
  subscribe(listener: (changes: readonly unknown[]) => void): () => void;
  close(): Promise<void>;
}

interface Waiting<Host> {
  calls: readonly QueuedCall<Host>[];
  answer: (outcomes: Outcome[]) => void;
}

/** A host with its table of operations. All of its clients share this, and so share flushes. */
export class Service<Host extends Served = Served> {
  readonly host: Host;
  /** Each transport counts its own in and out. */
  clients = 0;
  readonly operations: ReadonlyMap<string, Operation<Host>>;
  readonly #waiting: Waiting<Host>[] = [];

  constructor(host: Host, operations: object) {
    this.host = host;
    this.operations = new Map(Object.entries(operations as Record<string, Operation<Host>>));
  }

  find(name: string): Operation<Host> | undefined {
    return this.operations.get(name);
  }

  /** Resolves once the writes are durable. A call whose engine fails to load fails alone. */
  async run(calls: readonly QueuedCall<Host>[]): Promise<Outcome[]> {
    const ready: QueuedCall<Host>[] = [];
    for (const call of calls) {
      const loading = call.operation.prepare?.(this.host);
      ready.push(loading ? await loading.then(() => call, failing) : call);
    }
    if (this.clients <= 1 && this.#waiting.length === 0) return runCalls(this.host, ready);
    return new Promise((answer) => {
      if (this.#waiting.push({ calls: ready, answer }) === 1) void this.#runWaiting();
    });
  }

  async #runWaiting(): Promise<void> {
    // Lets in the messages that the other clients have sent meanwhile.
    await this.host.platform.pause?.();
    const waiting = this.#waiting.splice(0);
    const outcomes = runCalls(
      this.host,
      waiting.flatMap(({ calls }) => calls),
    );
    for (const { calls, answer } of waiting) answer(outcomes.splice(0, calls.length));
  }
}

function failing<Host>(error: unknown): QueuedCall<Host> {
  const run = (): never => {
    throw error;
  };
  return { operation: { kind: 'call', run }, args: [] };
}
