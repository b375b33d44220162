import { hasCode, OffshootError } from '../../base/errors.ts';
import type { Reply, Request, StreamItem } from '../messages.ts';
import { serve } from '../server.ts';
import type { Served, Service } from '../service.ts';
import { toWireError } from '../wire-error.ts';
import { decodeEnvelope } from './envelope.ts';
import { encodeError } from './error-frame.ts';
import type { Frame } from './frame.ts';
import { encodeMessage, MessageJoiner, syncFrame } from './workspace-frames.ts';

/** Nothing from a socket reaches the service unless it has the shape of a request. */
function toRequest(message: unknown, requestId: bigint): Request {
  const { kind, name, args, isOn } = (message ?? {}) as Record<string, unknown>;
  const id = Number(requestId);
  if (!Number.isSafeInteger(id)) {
    throw new OffshootError('EINVAL', 'The `req_id` of a workspace message must be below 2^53.');
  }
  if (kind === 'call' && typeof name === 'string' && Array.isArray(args))
    return { kind, id, name, args };
  if (kind === 'pull' || kind === 'cancel' || kind === 'close') return { kind, id };
  if (kind === 'watch' && typeof isOn === 'boolean') return { kind, isOn };
  if (kind === 'hello') return { kind };
  throw new OffshootError('EINVAL', 'The message is no call, pull, cancel, watch, hello or close.');
}

/** The async API on one connection: turns its frames into requests, and replies into frames. */
export class WorkspaceSession<Host extends Served> {
  isWatching = false;
  isClosed = false;
  readonly #service: Service<Host>;
  readonly #write: (frame: Uint8Array, kind?: Reply['kind']) => void;
  readonly #joiner: MessageJoiner;
  /** The tasks and streams that have not ended. */
  readonly #longCalls = new Map<number, 'task' | 'stream'>();
  /** Each is called when the service has worked through one message. */
  readonly #waiting: (() => void)[] = [];
  readonly #dismiss: () => Promise<void>;
  #toService!: (requests: Request[]) => void;
  #requests: Request[] = [];
  #syncId: bigint | undefined;

  constructor(
    service: Service<Host>,
    maxPayloadBytes: number,
    write: (frame: Uint8Array, kind?: Reply['kind']) => void,
  ) {
    this.#service = service;
    this.#write = write;
    this.#joiner = new MessageJoiner(maxPayloadBytes);
    const client = serve(
      service,
      {
        send: (replies) => replies.forEach((reply) => this.#reply(reply)),
        listen: (receive) => void (this.#toService = receive),
        close: () => undefined,
      },
      () => void (this.isClosed = true),
    );
    this.#dismiss = () => client.dismiss();
  }

  /** Whether it holds nothing but `isWatching`. */
  get isIdle(): boolean {
    return this.#longCalls.size === 0 && this.#joiner.isBetweenMessages;
  }

  /** Takes a frame for the next `run`, and says what answering it will take. */
  add(frame: Frame): 'read' | 'write' | 'sync' | undefined {
    try {
      const body = this.#joiner.add(frame);
      if (!body) return undefined;
      if (body.length > 0) return this.#queue(toRequest(decodeEnvelope(body), frame.requestId));
      this.#syncId = frame.requestId;
      return 'sync';
    } catch (error) {
      const id = Number(frame.requestId);
      // A call that is merely too large keeps its code, which an error frame has no room for.
      if (hasCode(error, 'ELIMIT') && Number.isSafeInteger(id)) {
        this.#reply({ kind: 'error', id, error: toWireError(error) });
      } else {
        this.#write(encodeError(frame.requestId, error));
      }
      return 'read';
    }
  }

  async run(): Promise<void> {
    const [requests, syncId] = [this.#requests, this.#syncId];
    [this.#requests, this.#syncId] = [[], undefined];
    if (requests.length > 0) {
      await new Promise<void>((resolve) => {
        this.#waiting.push(resolve);
        this.#toService(requests);
      });
    }
    if (syncId !== undefined) this.#write(syncFrame(syncId));
  }

  watch(): Promise<void> {
    this.#queue({ kind: 'watch', isOn: true });
    return this.run();
  }

  /** Stops the long calls. No `run` may be under way, or follow. */
  end(): Promise<void> {
    return this.#dismiss();
  }

  #queue(request: Request): 'read' | 'write' {
    this.#requests.push(request);
    if (request.kind === 'watch') this.isWatching = request.isOn;
    if (request.kind === 'cancel') this.#longCalls.delete(request.id);
    const operation = request.kind === 'call' ? this.#service.find(request.name) : undefined;
    if (operation?.kind === 'call') return operation.commit ? 'write' : 'read';
    if (operation && 'id' in request) this.#longCalls.set(request.id, operation.kind);
    return 'read';
  }

  #reply(reply: Reply): void {
    if (reply.kind === 'ready') return this.#waiting.shift()?.();
    // One of the client's messages may be worked through in parts, so "not started" cannot be said.
    if (reply.kind === 'bye') return;
    if (reply.kind === 'value' || reply.kind === 'error') {
      const isStream = reply.kind === 'value' && this.#longCalls.get(reply.id) === 'stream';
      if (!isStream || (reply.value as StreamItem<unknown>).done) this.#longCalls.delete(reply.id);
    }
    for (const frame of framesOf(reply)) this.#write(frame, reply.kind);
  }
}

function framesOf(reply: Reply): Uint8Array[] {
  try {
    return encodeMessage(reply);
  } catch (error) {
    return encodeMessage({
      kind: 'error',
      id: 'id' in reply ? reply.id : 0,
      error: toWireError(error),
    });
  }
}
