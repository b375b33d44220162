import { OffshootError } from '../base/errors.ts';
import type { Platform } from '../fs/platform.ts';
import { runCalls, type Outcome, type QueuedCall } from './group-commit.ts';
import type { Operation } from './operation.ts';

/** A workspace's or an image's engines, on the side of a connection that has the files. */
export interface Served {
  readonly platform: Platform;
  subscribe(listener: (changes: readonly unknown[]) => void): () => void;
  close(): Promise<void>;
}

/** Throws if a call's arguments are not of the shape that its operation takes. */
type Check = (name: string, args: unknown[]) => void;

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
  readonly #check: Check;

  constructor(host: Host, operations: object, check: Check) {
    this.#check = check;
    this.host = host;
    this.operations = new Map(Object.entries(operations as Record<string, Operation<Host>>));
  }

  find(name: string): Operation<Host> | undefined {
    return this.operations.get(name);
  }

  /** The operation to run for a call. If the call is refused, it is one that says why, in its turn. */
  admit(name: string, args: unknown[]): Operation<Host> {
    try {
      const operation = this.find(name);
      if (!operation)
        throw new OffshootError('ENOTSUP', `The host has no call named ${JSON.stringify(name)}.`);
      this.#check(name, args);
      return operation;
    } catch (error) {
      return failing(error);
    }
  }

  /** Resolves once the writes are durable. A call whose engine fails to load fails alone. */
  async run(calls: readonly QueuedCall<Host>[]): Promise<Outcome[]> {
    const ready: QueuedCall<Host>[] = [];
    for (const call of calls) {
      try {
        const loading = call.operation.prepare?.(this.host);
        if (loading) await loading;
        ready.push(call);
      } catch (error) {
        ready.push({ operation: failing(error), args: [] });
      }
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

function failing<Host>(error: unknown): QueuedCall<Host>['operation'] {
  const run = (): never => {
    throw error;
  };
  return { kind: 'call', run };
}
