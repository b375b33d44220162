import { messageOf, OffshootError } from '../base/errors.ts';
import {
  MOST_REQUESTS_A_MESSAGE,
  unsendable,
  type ClientPort,
  type Reply,
  type Request,
} from './messages.ts';
import { OpenCalls } from './open-calls.ts';
import { Watchdog } from './watchdog.ts';

export const DEFAULT_TIMEOUT_MS = 10_000;

/** One connection to one host. It calls its listener's `fail` when it is lost. */
export interface Link extends ClientPort {
  /** The host cannot freeze unless this side does too, so its calls need no deadline. */
  isDirect?: boolean;
}

export interface ReconnectOptions {
  /**
   * Finds a host after a link is lost, and keeps trying until `signal` aborts. If it rejects, the
   * port is closed for good.
   */
  dial: (signal: AbortSignal) => Promise<Link>;
  /** How long calls wait on a host that is silent or missing. */
  timeoutMs?: number;
  /**
   * After this much silence a write waits for a ping's answer. That costs a round trip, and lets a
   * frozen host give `ETIMEDOUT` where it would be `EOUTCOME`. Defaults to never.
   */
  probeAfterMs?: number;
  /**
   * Whether the host keeps writes in memory until a flush. If it is lost with some of this client's,
   * the next flush, snapshot or close fails with `EOUTCOME`, so as not to vouch for them.
   */
  holdsWrites?: () => boolean;
}

/**
 * A port that outlives its hosts. When one is lost, reads are repeated on the next, appends happen
 * exactly once, other writes in flight fail with `EOUTCOME`, and subscribers get a `reconnect`.
 */
export function reconnectingPort(first: Link, options: ReconnectOptions): ClientPort {
  return new ReconnectingPort(first, options);
}

class ReconnectingPort implements ClientPort {
  readonly #options: ReconnectOptions;
  readonly #calls: OpenCalls;
  readonly #closing = new AbortController();
  readonly #watchdog: Watchdog;
  #link: Link | undefined;
  #held: Request[] = [];
  /** The message that the host has not worked through yet. There is one at a time. */
  #sent: Request[] | undefined;
  #heardAt = 0;
  #isWatching = false;
  #hasMissedChanges = false;
  #deliver!: (replies: Reply[]) => void;
  #fail!: (reason: OffshootError) => void;

  constructor(first: Link, options: ReconnectOptions) {
    this.#link = first;
    this.#options = options;
    this.#calls = new OpenCalls(options.holdsWrites);
    this.#watchdog = new Watchdog(options.timeoutMs ?? DEFAULT_TIMEOUT_MS, {
      isWaiting: () => !this.#calls.isEmpty && !this.#link?.isDirect,
      ping: () => this.#transmit([]),
      giveUp: () => this.#timeOut(),
    });
  }

  listen(deliver: (replies: Reply[]) => void, fail: (reason: OffshootError) => void): void {
    this.#deliver = deliver;
    this.#fail = fail;
    if (this.#link) this.#attach(this.#link);
  }

  send(requests: Request[]): void {
    for (const request of requests) {
      if (request.kind === 'watch') this.#isWatching = request.isOn;
      this.#calls.add(request);
      this.#held.push(request);
    }
    if (!this.#link?.isDirect) this.#watchdog.start();
    if (!this.#link && this.#held[0]?.kind === 'close') this.#recover();
    else this.#transmit(this.#sent || this.#needsProbe() ? [] : this.#takeHeld());
  }

  close(): void {
    this.#closing.abort();
    this.#watchdog.stop();
    this.#detach();
  }

  #attach(link: Link): void {
    this.#link = link;
    this.#watchdog.hear();
    link.listen(
      (replies) => link === this.#link && this.#receive(replies),
      () => link === this.#link && this.#redial(),
    );
    this.#transmit([{ kind: 'hello' }, { kind: 'watch', isOn: this.#isWatching }]);
  }

  #detach(): void {
    const link = this.#link;
    this.#link = this.#sent = undefined;
    link?.close();
  }

  #needsProbe(): boolean {
    const { probeAfterMs = Infinity } = this.#options;
    if (this.#link?.isDirect || Date.now() - this.#heardAt < probeAfterMs) return false;
    return this.#held.some((request) => this.#calls.isWrite(request));
  }

  #takeHeld(): Request[] {
    return this.#link ? this.#held.splice(0, MOST_REQUESTS_A_MESSAGE) : [];
  }

  /** An empty message is a ping, which the host answers with `ready`. */
  #transmit(requests: Request[]): void {
    if (!this.#link || this.#sent) return;
    this.#sent = requests;
    try {
      this.#link.send(requests.map((request) => this.#calls.send(request)));
    } catch (cause) {
      this.#receive([...unsendable(requests, cause), { kind: 'ready' }]);
    }
  }

  #receive(replies: Reply[]): void {
    this.#watchdog.hear();
    this.#heardAt = Date.now();
    const passed: Reply[] = [];
    for (const reply of replies) {
      if (reply.kind === 'hello') {
        this.#calls.reads = new Set(reply.reads);
      } else if (reply.kind === 'bye') {
        this.#sent?.forEach((request) => this.#calls.unsend(request));
        this.#calls.markFlushed();
        this.#redial();
        break;
      } else if (reply.kind === 'ready') {
        this.#sent = undefined;
        if (this.#hasMissedChanges)
          passed.push({ kind: 'changes', changes: [{ kind: 'reconnect' }] });
        this.#hasMissedChanges = false;
        if (this.#held.length > 0) this.#transmit(this.#takeHeld());
        else passed.push(reply);
      } else {
        const isAnswer = reply.kind === 'value' || reply.kind === 'error';
        passed.push(isAnswer ? this.#calls.settle(reply) : reply);
      }
    }
    this.#deliver(passed);
  }

  #redial(): void {
    this.#detach();
    this.#hasMissedChanges = true;
    this.#watchdog.hear();
    this.#watchdog.start();
    this.#recover();
    const { signal } = this.#closing;
    this.#options.dial(signal).then(
      (link) => (signal.aborted ? link.close() : this.#attach(link)),
      (cause: unknown) => {
        const message = `The connection was lost and cannot be made again: ${messageOf(cause)}`;
        this.#deliver(this.#calls.refuseAll({ code: 'ECLOSED', message }));
        this.#fail(new OffshootError('ECLOSED', message, { cause }));
        this.close();
      },
    );
  }

  #recover(): void {
    const { again, replies } = this.#calls.recover();
    this.#held = again;
    this.#deliver([...replies, { kind: 'ready' }]);
  }

  #timeOut(): void {
    const message =
      'The owner of the files does not answer: its tab may be frozen, or its server unreachable. ' +
      'The call has changed nothing, and can be made again.';
    const heldIds = new Set(this.#held.map((request) => 'id' in request && request.id));
    // Each `ready` brings the calls that were queued behind these, which have waited too.
    for (let isFirst = true; !this.#calls.isEmpty; isFirst = false) {
      const replies = this.#calls.refuseAll({ code: 'ETIMEDOUT', message });
      this.#held = this.#held.filter(({ kind }) => kind === 'watch' || kind === 'cancel');
      for (const { id } of isFirst ? replies : []) {
        if (!heldIds.has(id)) this.#held.push({ kind: 'cancel', id });
      }
      this.#deliver([...replies, { kind: 'ready' }]);
    }
  }
}
