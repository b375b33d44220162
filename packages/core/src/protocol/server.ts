import type { Outcome, QueuedCall } from './group-commit.ts';
import { LongCalls } from './long-calls.ts';
import type { Reply, Request, ServerPort } from './messages.ts';
import { isRead } from './operation.ts';
import type { Served, Service } from './service.ts';
import { toWireError } from './wire-error.ts';

type Leave = (hasWritten: boolean) => Promise<void> | void;

export interface ServedClient {
  /**
   * Finishes the message at hand, stops the long calls, and tells the client to find another host.
   * `leave` is called before the client is told, and if it fails the client is not.
   */
  dismiss(): Promise<void>;
}

/**
 * Answers one client until it closes or is gone. Then `leave` is called, which by default closes
 * the host, as suits a host with one client.
 */
export function serve<Host extends Served>(
  service: Service<Host>,
  port: ServerPort,
  leave: Leave = () => service.host.close(),
): ServedClient {
  const session = new Session(service, port, leave);
  port.listen(
    (requests) => session.receive(requests),
    () => session.receive([{ kind: 'close', id: 0 }]),
  );
  return session;
}

function readsOf<Host extends Served>(service: Service<Host>): string[] {
  return [...service.operations].filter(([, operation]) => isRead(operation)).map(([name]) => name);
}

function replyOf(id: number, outcome: Outcome): Reply {
  return outcome.ok
    ? { kind: 'value', id, value: outcome.value }
    : { kind: 'error', id, error: toWireError(outcome.error) };
}

class Session<Host extends Served> {
  readonly #service: Service<Host>;
  readonly #port: ServerPort;
  readonly #leave: Leave;
  readonly #longCalls: LongCalls<Host>;
  #outbox: Reply[] = [];
  #working: Promise<void> = Promise.resolve();
  #isAnswering = false;
  #isClosed = false;
  #isDismissed = false;
  #hasWritten = false;
  #stopWatching: (() => void) | undefined;

  constructor(service: Service<Host>, port: ServerPort, leave: Leave) {
    this.#service = service;
    this.#port = port;
    this.#leave = leave;
    this.#longCalls = new LongCalls(service.host, (reply) => {
      // The client did not cancel these. Left unanswered, the reads go on at the next host.
      if (this.#isDismissed && reply.kind === 'error' && reply.error.code === 'ECANCELED') return;
      this.#send(reply);
    });
    service.clients++;
  }

  receive(requests: Request[]): void {
    this.#working = this.#working.then(() => this.#answer(requests));
  }

  dismiss(): Promise<void> {
    const dismissed = this.#working.then(async () => {
      if (this.#isClosed) return;
      this.#isDismissed = true;
      await this.#end();
      this.#send({ kind: 'bye' });
    });
    this.#working = dismissed.catch(() => undefined);
    return dismissed;
  }

  async #answer(requests: Request[]): Promise<void> {
    if (this.#isDismissed) return;
    this.#isAnswering = true;
    const queued: (QueuedCall<Host> & { id: number })[] = [];
    for (const request of requests) {
      if (this.#isClosed) break;
      let step = (): Promise<void> => this.#handle(request);
      if (request.kind === 'call') {
        const { id, name, args } = request;
        const operation = this.#service.admit(name, args);
        this.#hasWritten ||= !isRead(operation);
        if (operation.kind === 'call') {
          queued.push({ id, operation, args });
          continue;
        }
        step = async (): Promise<void> => {
          await operation.prepare?.(this.#service.host);
          this.#longCalls.start(id, operation, args);
        };
      }
      if (queued.length > 0) await this.#run(queued.splice(0));
      try {
        await step();
      } catch (error) {
        if ('id' in request) this.#send(replyOf(request.id, { ok: false, error }));
      }
    }
    if (queued.length > 0) await this.#run(queued);
    this.#isAnswering = false;
    this.#send({ kind: 'ready' });
  }

  async #run(calls: (QueuedCall<Host> & { id: number })[]): Promise<void> {
    const outcomes = await this.#service.run(calls);
    calls.forEach(({ id }, index) => this.#send(replyOf(id, outcomes[index] as Outcome)));
  }

  async #handle(request: Request): Promise<void> {
    if (request.kind === 'pull') this.#longCalls.pull(request.id);
    else if (request.kind === 'cancel') this.#longCalls.cancel(request.id);
    else if (request.kind === 'watch') this.#watch(request.isOn);
    else if (request.kind === 'hello') this.#send({ kind: 'hello', reads: readsOf(this.#service) });
    else if (request.kind === 'close') {
      await this.#end();
      this.#send({ kind: 'value', id: request.id, value: undefined });
    }
  }

  #watch(isOn: boolean): void {
    this.#stopWatching?.();
    if (!isOn) return;
    this.#stopWatching = this.#service.host.subscribe((changes) =>
      this.#send({ kind: 'changes', changes }),
    );
  }

  async #end(): Promise<void> {
    this.#isClosed = true;
    this.#service.clients--;
    this.#watch(false);
    await this.#longCalls.cancelAll();
    await this.#leave(this.#hasWritten);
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
