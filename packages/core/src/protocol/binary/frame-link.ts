import { concatBytes } from '../../base/bytes.ts';
import { messageOf, OffshootError } from '../../base/errors.ts';
import { MAX_PAYLOAD_BYTES } from '../../base/limits.ts';
import { unsendable, type Reply, type Request } from '../messages.ts';
import type { Link } from '../reconnect.ts';
import { Watchdog } from '../watchdog.ts';
import { toWireError } from '../wire-error.ts';
import type { ByteSocket } from './byte-socket.ts';
import { decodeEnvelope } from './envelope.ts';
import { decodeError } from './error-frame.ts';
import { FrameReader } from './frame-reader.ts';
import { ERROR_TYPE, WORKSPACE_TYPE } from './frame.ts';
import { readBlobs, hasBlobs } from './read-blobs.ts';
import { encodeMessage, MessageJoiner, PIECE_BYTES, syncFrame } from './workspace-frames.ts';

/** The client's end of the async API, over any stream of bytes. */
export class FrameLink implements Link {
  readonly #socket: ByteSocket;
  readonly #reader = new FrameReader(MAX_PAYLOAD_BYTES);
  readonly #joiner = new MessageJoiner();
  readonly #watchdog: Watchdog;
  #isWaiting = false;
  #bufferedBytes = 0;
  #deliver: (replies: Reply[]) => void = () => undefined;
  #fail: (reason: OffshootError) => void = () => undefined;
  #failure: OffshootError | undefined;

  /** A link that is silent for `timeoutMs` counts as lost, as a dropped network says nothing. */
  constructor(socket: ByteSocket, timeoutMs: number) {
    this.#socket = socket;
    this.#watchdog = new Watchdog(timeoutMs, {
      isWaiting: () => this.#isWaiting,
      ping: () => this.#noticeUpload(),
      giveUp: () => this.#lose(new OffshootError('ETIMEDOUT', 'The server does not answer.')),
    });
    socket.listen(
      (chunk) => this.#receive(chunk),
      (reason) => this.#lose(reason),
    );
  }

  /** Takes the place of the listener before it. */
  listen(deliver: (replies: Reply[]) => void, fail: (reason: OffshootError) => void): void {
    this.#deliver = deliver;
    this.#fail = fail;
    const failure = this.#failure;
    if (failure) queueMicrotask(() => fail(failure));
  }

  /** The next message is sent only after `ready`, so reading a `Blob` keeps the order. */
  send(requests: Request[]): void {
    if (!requests.some(hasBlobs)) return this.#transmit(requests);
    const reading = requests.map((request) =>
      readBlobs(request).catch((cause: unknown) => this.#deliver(unsendable([request], cause))),
    );
    void Promise.all(reading).then((read) => this.#transmit(read.flatMap((one) => one ?? [])));
  }

  close(): void {
    this.#failure ??= new OffshootError('ECLOSED', 'The connection is closed.');
    this.#watchdog.stop();
    this.#socket.close();
  }

  #transmit(requests: Request[]): void {
    if (this.#failure) return;
    const frames = requests.flatMap((request) => {
      try {
        return encodeMessage(request, MAX_PAYLOAD_BYTES);
      } catch (cause) {
        queueMicrotask(() => this.#deliver(unsendable([request], cause)));
        return [];
      }
    });
    // Frames that travel together arrive together, and so share a flush.
    let [piece, sizeBytes]: [Uint8Array[], number] = [[], 0];
    for (const frame of [...frames, syncFrame()]) {
      if (sizeBytes + frame.length > PIECE_BYTES) {
        this.#socket.send(concatBytes(piece));
        [piece, sizeBytes] = [[], 0];
      }
      piece.push(frame);
      sizeBytes += frame.length;
    }
    this.#socket.send(concatBytes(piece));
    this.#bufferedBytes = this.#socket.bufferedBytes;
    this.#isWaiting = true;
    this.#watchdog.hear();
    this.#watchdog.start();
  }

  /** A long upload gets no answer until it ends, but it does move. */
  #noticeUpload(): void {
    const before = this.#bufferedBytes;
    this.#bufferedBytes = this.#socket.bufferedBytes;
    if (this.#bufferedBytes >= before) return;
    this.#watchdog.hear();
    this.#deliver([]);
  }

  #receive(chunk: Uint8Array): void {
    if (this.#failure) return;
    this.#watchdog.hear();
    this.#reader.push(chunk);
    const replies: Reply[] = [];
    try {
      this.#readReplies(replies);
    } catch (cause) {
      const message = `The server does not speak Offshoot's protocol: ${messageOf(cause)}`;
      return this.#lose(new OffshootError('EFORMAT', message, { cause }));
    }
    // Even none at all, since a part of a long reply is a sign of life.
    this.#deliver(replies);
  }

  #readReplies(replies: Reply[]): void {
    for (let frame = this.#reader.next(); frame; frame = this.#reader.next()) {
      if (!('body' in frame)) throw new Error('its answer is no frame.');
      const id = Number(frame.requestId);
      if (frame.type === ERROR_TYPE) {
        // With no request to blame, it is the connection that is refused.
        if (id === 0) return this.#lose(decodeError(frame.body));
        replies.push({ kind: 'error', id, error: toWireError(decodeError(frame.body)) });
        continue;
      }
      if (frame.type !== WORKSPACE_TYPE) throw new Error(`it sent a frame of type ${frame.type}.`);
      const body = this.#joiner.add(frame);
      if (!body) continue;
      if (body.length === 0) this.#isWaiting = false;
      replies.push(
        body.length === 0
          ? { kind: 'ready' }
          : ({ ...(decodeEnvelope(body) as Reply), id } as Reply),
      );
    }
  }

  #lose(reason: OffshootError): void {
    if (this.#failure) return;
    this.#failure = reason;
    this.close();
    this.#fail(reason);
  }
}
