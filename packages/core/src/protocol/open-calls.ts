import { toHex } from '../base/bytes.ts';
import type { Reply, Request } from './messages.ts';
import type { WireError } from './wire-error.ts';

/** A call that is itself what kills each host must not be repeated for ever. */
const MOST_SENDS = 8;
const APPEND_OPTIONS = 2;
const FLUSHES = ['flush', 'snapshot'];

const UNKNOWN_OUTCOME: WireError = {
  code: 'EOUTCOME',
  message:
    'The owner of the files went away or stopped answering during this call, so its outcome is ' +
    'unknown. Check whether it took effect before making it again.',
};
const STREAM_CUT: WireError = {
  code: 'EOUTCOME',
  message: 'The owner of the files went away in the middle of this stream. Start it again.',
};
const UNFLUSHED: WireError = {
  code: 'EOUTCOME',
  message:
    'The owner of the files went away, and the writes that waited in its memory for a flush may be lost. Check the files, and write again.',
};

type Asked = Request & { id: number };

interface OpenCall {
  request: Asked;
  /** How often a host may have started on it. */
  sends: number;
  isCancelled?: boolean;
}

/** A client's unanswered requests, and what becomes of each when its host is lost. */
export class OpenCalls {
  /** The operations that change nothing, as the host lists them. */
  reads: ReadonlySet<string> = new Set();
  readonly #calls = new Map<number, OpenCall>();
  readonly #client = toHex(crypto.getRandomValues(new Uint8Array(8)));
  readonly #holdsWrites: (() => boolean) | undefined;
  /** The latest write that was answered and not flushed, or 0. */
  #unflushedId = 0;
  #mayHaveLost = false;

  constructor(holdsWrites?: () => boolean) {
    this.#holdsWrites = holdsWrites;
  }

  get isEmpty(): boolean {
    return this.#calls.size === 0;
  }

  add(request: Request): void {
    if (!('id' in request)) return;
    const call = this.#calls.get(request.id);
    if (request.kind !== 'cancel') this.#calls.set(request.id, { request, sends: 0 });
    else if (call) call.isCancelled = true;
  }

  isWrite(request: Request): boolean {
    return request.kind === 'call' && !this.reads.has(request.name);
  }

  /** Counts a request as sent, and gives it in the form to send. */
  send(request: Request): Request {
    const call = this.#callOf(request);
    if (!call) return request;
    const retry = call.sends++ === 0 ? 'first' : 'repeat';
    if (request.kind !== 'call' || request.name !== 'append') return request;
    const args = [...request.args];
    const { [APPEND_OPTIONS]: options = {} } = args as ({ idempotencyKey?: unknown } | null)[];
    if (typeof options !== 'object' || !options || options.idempotencyKey !== undefined) {
      return request;
    }
    const idempotencyKey = this.#client + request.id.toString(36);
    args[APPEND_OPTIONS] = { ...options, idempotencyKey, retry };
    return { ...request, args };
  }

  /** For a request that is known not to have been started. */
  unsend(request: Request): void {
    const call = this.#callOf(request);
    if (call) call.sends--;
  }

  /** Forgets the call that this answers, and gives the reply in the form to pass on. */
  settle(reply: Reply & { id: number }): Reply {
    const request = this.#calls.get(reply.id)?.request;
    this.#calls.delete(reply.id);
    if (reply.kind === 'error') {
      // A host knows nothing of the streams of the one before it.
      const isCut = request?.kind === 'pull' && reply.error.code === 'ECLOSED';
      return isCut ? { ...reply, error: STREAM_CUT } : reply;
    }
    if (!request || !this.#holdsWrites?.()) return reply;
    if (request.kind === 'close' || (request.kind === 'call' && FLUSHES.includes(request.name))) {
      const mayHaveLost = this.#mayHaveLost;
      this.#mayHaveLost = false;
      // A later write may be answered first.
      if (this.#unflushedId < reply.id) this.markFlushed();
      return mayHaveLost ? { kind: 'error', id: reply.id, error: UNFLUSHED } : reply;
    }
    if (this.isWrite(request)) this.#unflushedId = Math.max(this.#unflushedId, reply.id);
    return reply;
  }

  markFlushed(): void {
    this.#unflushedId = 0;
  }

  /** After a host is lost: what the next is to be asked, in order, and the answers to the rest. */
  recover(): { again: Request[]; replies: Reply[] } {
    this.#mayHaveLost ||= this.#unflushedId > 0;
    const again: Request[] = [];
    const replies: Reply[] = [];
    for (const call of this.#calls.values()) {
      const { request, sends } = call;
      const isSafe =
        !this.isWrite(request) || (request.kind === 'call' && request.name === 'append');
      if (sends > 0 && (!isSafe || sends >= MOST_SENDS)) {
        replies.push(this.#refuse(call, UNKNOWN_OUTCOME));
        continue;
      }
      again.push(request);
      if (call.isCancelled) again.push({ kind: 'cancel', id: request.id });
    }
    // With nothing left to finish, there is no need to find a host only to leave it.
    const [first] = again;
    if (first?.kind !== 'close') return { again, replies };
    return { again: [], replies: [...replies, ...this.refuseAll(UNKNOWN_OUTCOME)] };
  }

  /** `error` is for the calls that have surely changed nothing. */
  refuseAll(error: WireError): (Reply & { id: number })[] {
    return [...this.#calls.values()].map((call) => this.#refuse(call, error));
  }

  #refuse({ request, sends }: OpenCall, error: WireError): Reply & { id: number } {
    const { id } = request;
    this.#calls.delete(id);
    if (request.kind === 'close') {
      const isInDoubt = this.#unflushedId > 0 || this.#mayHaveLost;
      return isInDoubt
        ? { kind: 'error', id, error: UNFLUSHED }
        : { kind: 'value', id, value: undefined };
    }
    return {
      kind: 'error',
      id,
      error: sends > 0 && this.isWrite(request) ? UNKNOWN_OUTCOME : error,
    };
  }

  #callOf(request: Request): OpenCall | undefined {
    return !('id' in request) || request.kind === 'cancel'
      ? undefined
      : this.#calls.get(request.id);
  }
}
