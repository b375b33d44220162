import { OffshootError } from '../base/errors.ts';
import type { Progress } from '../base/steps.ts';
import type { WorkspaceHost } from '../workspace/host.ts';
import { replyOf, runCalls, type QueuedCall } from './group-commit.ts';
import type { Reply, Request, ServerPort, StreamItem } from './messages.ts';
import type { Chunks, Operation, Task } from './operation.ts';
import { OPERATIONS } from './operations.ts';
import { toWireError } from './wire-error.ts';

const PROGRESS_INTERVAL_MS = 30;

const operations = new Map(Object.entries(OPERATIONS as unknown as Record<string, Operation>));

function operationOf(request: Request): Operation | undefined {
  return request.kind === 'call' ? operations.get(request.name) : undefined;
}

/** Answers one client until it closes the workspace. */
export function serveWorkspace(host: WorkspaceHost, port: ServerPort): void {
  const session = new Session(host, port);
  port.listen(
    (requests) => session.receive(requests),
    () => session.receive([{ kind: 'close', id: 0 }]),
  );
}

class Session {
  readonly #host: WorkspaceHost;
  readonly #port: ServerPort;
  readonly #tasks = new Map<number, { cancelling: AbortController; ended: Promise<void> }>();
  readonly #streams = new Map<number, Chunks<unknown>>();
  #outbox: Reply[] = [];
  #working: Promise<void> = Promise.resolve();
  #isAnswering = false;
  #hasCompressor = false;
  #stopWatching: (() => void) | undefined;

  constructor(host: WorkspaceHost, port: ServerPort) {
    this.#host = host;
    this.#port = port;
  }

  receive(requests: Request[]): void {
    this.#working = this.#working.then(() => this.#answer(requests));
  }

  async #answer(requests: Request[]): Promise<void> {
    if (
      !this.#hasCompressor &&
      requests.some((request) => operationOf(request)?.kind === 'write')
    ) {
      await this.#host.store.engine.loadCompressor();
      this.#hasCompressor = true;
    }
    this.#isAnswering = true;
    const calls: QueuedCall[] = [];
    const runQueued = (): void =>
      runCalls(this.#host, calls.splice(0)).forEach((reply) => this.#send(reply));
    for (const request of requests) {
      const operation = operationOf(request);
      if (request.kind === 'call' && (operation?.kind === 'read' || operation?.kind === 'write')) {
        calls.push({ id: request.id, operation, args: request.args });
        continue;
      }
      runQueued();
      if (request.kind === 'close') await this.#close(request.id);
      else this.#handle(request, operation);
    }
    runQueued();
    this.#isAnswering = false;
    this.#send({ kind: 'ready' });
  }

  #handle(request: Exclude<Request, { kind: 'close' }>, operation: Operation | undefined): void {
    switch (request.kind) {
      case 'call':
        if (operation?.kind === 'task') return this.#startTask(request.id, operation, request.args);
        if (operation?.kind === 'stream') {
          this.#streams.set(request.id, operation.run(this.#host, ...request.args));
        }
        return this.#pull(request.id);
      case 'pull':
        return this.#pull(request.id);
      case 'cancel':
        this.#streams.delete(request.id);
        return this.#tasks.get(request.id)?.cancelling.abort();
      case 'watch':
        this.#stopWatching?.();
        if (!request.isOn) return;
        this.#stopWatching = this.#host.store.subscribe((changes) =>
          this.#send({ kind: 'changes', changes }),
        );
    }
  }

  #startTask(id: number, operation: Task<unknown[], unknown>, args: unknown[]): void {
    const cancelling = new AbortController();
    let reportedAt = 0;
    const onProgress = (progress: Progress): void => {
      if (Date.now() - reportedAt < PROGRESS_INTERVAL_MS) return;
      reportedAt = Date.now();
      this.#send({ kind: 'progress', id, progress });
    };
    const ended = operation
      .run(this.#host, { signal: cancelling.signal, onProgress }, ...args)
      .then(
        (value) => this.#send({ kind: 'value', id, value }),
        (error: unknown) => this.#send({ kind: 'error', id, error: toWireError(error) }),
      )
      .finally(() => this.#tasks.delete(id));
    this.#tasks.set(id, { cancelling, ended });
  }

  #pull(id: number): void {
    const chunks = this.#streams.get(id);
    this.#streams.delete(id);
    const reply = replyOf(id, (): StreamItem<unknown> => {
      if (!chunks)
        throw new OffshootError('ENOTSUP', 'The workspace knows no such call or stream.');
      const next = chunks.next();
      if (next.done) return { done: true };
      this.#streams.set(id, chunks);
      return { done: false, ...next.value };
    });
    this.#send(reply);
  }

  async #close(id: number): Promise<void> {
    const tasks = [...this.#tasks.values()];
    for (const { cancelling } of tasks) cancelling.abort();
    await Promise.all(tasks.map(({ ended }) => ended));
    this.#streams.clear();
    try {
      await this.#host.close();
      this.#send({ kind: 'value', id, value: undefined });
    } catch (error) {
      this.#send({ kind: 'error', id, error: toWireError(error) });
    }
  }

  /** The replies to one message travel as one message. */
  #send(reply: Reply): void {
    this.#outbox.push(reply);
    if (this.#isAnswering) return;
    const replies = this.#outbox;
    this.#outbox = [];
    this.#port.send(replies);
  }
}
