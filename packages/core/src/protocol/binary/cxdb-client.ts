import { shortText } from '../../base/arguments.ts';
import { NO_BYTES, toHex, toUtf8 } from '../../base/bytes.ts';
import { OffshootError } from '../../base/errors.ts';
import { KIB, MAX_PAYLOAD_BYTES } from '../../base/limits.ts';
import { payloadTooLarge } from '../../base/plain-value.ts';
import { loadCodecs, type Codecs } from '../../codec/codecs.ts';
import { greet, type ByteSocket, type Dial } from './byte-socket.ts';
import * as Message from './cxdb-messages.ts';
import { CxdbType } from './cxdb-messages.ts';
import type { CxdbClient, CxdbHead } from './cxdb-types.ts';
import { decodeError } from './error-frame.ts';
import { FrameReader } from './frame-reader.ts';
import { encodeFrame, ERROR_TYPE, lengthOf, PROTOCOL_VERSION } from './frame.ts';
import { partsOf, readWhole, type Shape } from './shapes.ts';

/** Sends requests at once, and matches the replies by `req_id`. */
class Exchange {
  readonly #socket: ByteSocket;
  /** A reply wraps the largest payload in a little more. */
  readonly #reader = new FrameReader(MAX_PAYLOAD_BYTES + 64 * KIB);
  readonly #waiting = new Map<
    bigint,
    { resolve(body: Uint8Array): void; reject(error: unknown): void }
  >();
  #lastId = 0n;
  #failure: OffshootError | undefined;

  constructor(socket: ByteSocket) {
    this.#socket = socket;
    socket.listen(
      (chunk) => this.#receive(chunk),
      (reason) => this.close(reason),
    );
  }

  async ask<In, Out>(
    type: number,
    shape: Shape<In>,
    request: NoInfer<In>,
    reply: Shape<Out>,
    flags = 0,
  ): Promise<Out> {
    if (this.#failure) throw this.#failure;
    const [parts, requestId] = [partsOf(shape, request), ++this.#lastId];
    if (lengthOf(parts) > MAX_PAYLOAD_BYTES) throw payloadTooLarge();
    const body = await new Promise<Uint8Array>((resolve, reject) => {
      this.#waiting.set(requestId, { resolve, reject });
      this.#socket.send(encodeFrame({ type, flags, requestId }, parts));
    });
    return readWhole(reply, body);
  }

  close(reason: OffshootError): void {
    this.#failure ??= reason;
    const message = `${reason.message} The outcome of this request is unknown.`;
    // The first request is the greeting, which changes nothing.
    for (const [id, waiter] of this.#waiting)
      waiter.reject(id === 1n ? reason : new OffshootError('EOUTCOME', message));
    this.#waiting.clear();
    this.#socket.close();
  }

  #receive(chunk: Uint8Array): void {
    this.#reader.push(chunk);
    try {
      for (let frame = this.#reader.next(); frame; frame = this.#reader.next()) {
        if (!('body' in frame)) throw new Error('A frame is too large.');
        const waiter = this.#waiting.get(frame.requestId);
        if (frame.type === ERROR_TYPE) waiter?.reject(decodeError(frame.body));
        else waiter?.resolve(frame.body);
        this.#waiting.delete(frame.requestId);
      }
    } catch (cause) {
      this.close(
        new OffshootError('EFORMAT', "The server does not speak CXDB's protocol.", { cause }),
      );
    }
  }
}

export async function openCxdbClient(
  dial: Dial,
  tag: string,
  options: Parameters<typeof greet>[1],
): Promise<CxdbClient> {
  const codecs = await loadCodecs();
  const hello = { version: PROTOCOL_VERSION, tag: shortText('`tag`', tag), metadata: '' };
  return greet(dial, options, async (socket) => {
    const exchange = new Exchange(socket);
    const reply = await exchange.ask(
      CxdbType.hello,
      Message.helloRequest,
      hello,
      Message.helloReply,
    );
    return clientOf(exchange, codecs, reply.connectionId);
  });
}

function clientOf(exchange: Exchange, codecs: Codecs, connectionId: number): CxdbClient {
  const hashOf = (payload: Uint8Array): string => toHex(codecs.blake3(payload));
  const head = (type: number, id: number): Promise<CxdbHead> =>
    exchange.ask(type, Message.idRequest, { id }, Message.headReply);
  const close = (): void =>
    exchange.close(new OffshootError('ECLOSED', 'The connection is closed.'));
  return {
    connectionId,
    createContext: (baseTurnId = 0) => head(CxdbType.createContext, baseTurnId),
    fork: (turnId) => head(CxdbType.fork, turnId),
    head: (contextId) => head(CxdbType.getHead, contextId),
    append(contextId, payload, options = {}) {
      const {
        type = 'offshoot.Bytes',
        typeVersion = 1,
        codec = 0,
        parentId = 0,
        filesRoot: root,
      } = options;
      const key = options.idempotencyKey ? toUtf8(options.idempotencyKey) : NO_BYTES;
      const content = { compression: 0, size: payload.length, hash: hashOf(payload), payload };
      const turn = { contextId, parentId, type, typeVersion, codec, key, ...content };
      const { append } = CxdbType;
      return root === undefined
        ? exchange.ask(append, Message.appendRequest, turn, Message.appendReply)
        : exchange.ask(
            append,
            Message.appendWithRootRequest,
            { ...turn, root },
            Message.appendReply,
            Message.HAS_ROOT,
          );
    },
    last: (contextId, limit, { withPayloads = true } = {}) =>
      exchange.ask(
        CxdbType.getLast,
        Message.lastRequest,
        { contextId, limit, withPayloads },
        Message.turnsReply(withPayloads),
      ),
    before: (contextId, turnId, limit, { withPayloads = true } = {}) =>
      exchange.ask(
        CxdbType.getBefore,
        Message.beforeRequest,
        { contextId, turnId, limit, withPayloads },
        Message.turnsReply(withPayloads),
      ),
    range: (contextId, startDepth, limit, { withPayloads = true } = {}) =>
      exchange.ask(
        CxdbType.getRange,
        Message.rangeRequest,
        { contextId, startDepth, limit, withPayloads },
        Message.rangeReply(withPayloads),
      ),
    blob: async (hash) =>
      (await exchange.ask(CxdbType.getBlob, Message.getBlobRequest, { hash }, Message.getBlobReply))
        .payload,
    putBlob: (payload) =>
      exchange.ask(
        CxdbType.putBlob,
        Message.putBlobRequest,
        { hash: hashOf(payload), payload },
        Message.putBlobReply,
      ),
    async attachRoot(turnId, root) {
      await exchange.ask(
        CxdbType.attachRoot,
        Message.attachment,
        { turnId, root },
        Message.attachment,
      );
    },
    close,
    [Symbol.dispose]: close,
  };
}
