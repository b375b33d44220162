import { OffshootError } from '../../base/errors.ts';
import { MAX_PAYLOAD_BYTES, MIB } from '../../base/limits.ts';
import type { WorkspaceHost } from '../../workspace/host.ts';
import type { QueuedCall } from '../group-commit.ts';
import { MOST_REQUESTS_A_MESSAGE, type Reply } from '../messages.ts';
import type { Service } from '../service.ts';
import { cxdbCall, type Peer } from './cxdb-calls.ts';
import { encodeError } from './error-frame.ts';
import { FrameReader, type Oversized } from './frame-reader.ts';
import { encodeFrame, WORKSPACE_TYPE, type Frame } from './frame.ts';
import { WorkspaceSession } from './workspace-session.ts';

/** A read's reply may be far larger than its request, so few are made before they are sent. */
const MOST_READS_A_BATCH = 8;
const BATCH_BYTES = 4 * MIB;
/** Change events come unasked, so a client that never reads them is dropped. */
const MOST_UNREAD_CHANGE_BYTES = 8 * MIB;

/** What a transport supplies for one client. */
export interface Channel {
  /** Sends a frame. False asks for no more until `FrameServer.drained` is called. */
  write(frame: Uint8Array): boolean;
  /** Stops or resumes reading, where the transport can. */
  setPaused?(isPaused: boolean): void;
  /** Hangs up after what has been written. */
  close(): void;
}

let lastConnectionId = 0;

/** Answers the frames of one client, in order, over any transport. */
export class FrameServer {
  readonly #service: Service<WorkspaceHost>;
  readonly #channel: Channel;
  readonly #peer: Peer;
  readonly #reader: FrameReader;
  readonly #session: WorkspaceSession<WorkspaceHost>;
  #working: Promise<void> | undefined;
  #closing: Promise<void> | undefined;
  #onDrain: (() => void) | undefined;
  #isFull = false;
  #isPaused = false;
  #unreadChangeBytes = 0;

  constructor(
    service: Service<WorkspaceHost>,
    channel: Channel,
    maxFrameBytes = MAX_PAYLOAD_BYTES,
  ) {
    this.#service = service;
    this.#channel = channel;
    this.#peer = { connectionId: ++lastConnectionId, maxFrameBytes };
    this.#reader = new FrameReader(maxFrameBytes);
    this.#session = new WorkspaceSession(service, maxFrameBytes, (frame, kind) =>
      this.#write(frame, kind),
    );
  }

  get isWatching(): boolean {
    return this.#session.isWatching;
  }

  /** Whether a new server could take its place, given only `isWatching`. */
  get isIdle(): boolean {
    return !this.#working && this.#reader.isBetweenFrames && this.#session.isIdle;
  }

  /** Sends change events, as the client asked of an earlier server. */
  watch(): Promise<void> {
    return this.#session.watch();
  }

  /** Keeps `chunk`. Resolves, and never rejects, once every whole frame has been worked through. */
  receive(chunk: Uint8Array): Promise<void> {
    if (this.#closing) return Promise.resolve();
    this.#reader.push(chunk);
    if (this.#working && this.#reader.unreadBytes > MIB) this.#setPaused(true);
    // A microtask later, so that chunks which arrive together make one batch.
    return (this.#working ??= Promise.resolve().then(() => this.#work()));
  }

  drained(): void {
    this.#isFull = false;
    this.#unreadChangeBytes = 0;
    this.#onDrain?.();
  }

  /** For a client that has stopped sending, and may still be reading. */
  async finish(): Promise<void> {
    await this.#working;
    await this.close();
  }

  /** Answers the batch at hand, drops the rest, stops the long calls and hangs up. */
  close(): Promise<void> {
    this.#onDrain?.();
    return (this.#closing ??= Promise.resolve(this.#working)
      .then(() => this.#session.end())
      .finally(() => this.#channel.close()));
  }

  async #work(): Promise<void> {
    try {
      for (let next = this.#reader.next(); next && !this.#closing; next ??= this.#reader.next()) {
        if ('body' in next) next = await this.#answerBatch(next);
        else this.#refuse(next);
        if (this.#session.isClosed) void this.close();
        await this.#makeRoom();
      }
    } catch (error) {
      this.#write(encodeError(0n, error));
      void this.close();
    }
    this.#working = undefined;
    this.#setPaused(false);
  }

  async #makeRoom(): Promise<void> {
    if (this.#closing) return;
    if (this.#isFull) await new Promise<void>((resolve) => (this.#onDrain = resolve));
    // A client with a long pipeline must not keep the others, or a signal, waiting.
    else if (this.#reader.unreadBytes > 0) await this.#service.host.platform.pause?.();
  }

  /** Answers `first` and the frames of its kind that follow. Gives one that it read and left. */
  async #answerBatch(first: Frame): Promise<Frame | Oversized | undefined> {
    const isWorkspace = first.type === WORKSPACE_TYPE;
    const frames: Frame[] = [];
    let next: Frame | Oversized | undefined = first;
    let [reads, sizeBytes] = [0, 0];
    while (next && 'body' in next && (next.type === WORKSPACE_TYPE) === isWorkspace) {
      const cost: string | undefined = isWorkspace
        ? this.#session.add(next)
        : cxdbCall(next.type).commit
          ? 'write'
          : 'read';
      if (cost === 'read') reads++;
      sizeBytes += next.body.length;
      const isFull: boolean =
        frames.push(next) > MOST_REQUESTS_A_MESSAGE || sizeBytes >= BATCH_BYTES;
      next =
        isFull || cost === 'sync' || reads >= MOST_READS_A_BATCH ? undefined : this.#reader.next();
    }
    await (isWorkspace ? this.#session.run() : this.#answerCxdb(frames));
    return next;
  }

  async #answerCxdb(frames: Frame[]): Promise<void> {
    const calls = frames.map((frame) => ({
      operation: cxdbCall(frame.type),
      args: [frame, this.#peer],
    }));
    const outcomes = await this.#service.run(calls as QueuedCall<WorkspaceHost>[]);
    outcomes.forEach((outcome, index) => {
      const { type, requestId } = frames[index] as Frame;
      if (!outcome.ok) return this.#write(encodeError(requestId, outcome.error));
      this.#write(encodeFrame({ type, flags: 0, requestId }, outcome.value as Uint8Array[]));
    });
  }

  /** Skipping the body would let any stream, such as a page's HTTP request, run on into frames. */
  #refuse({ requestId, length }: Oversized): void {
    const message = `A frame may have ${this.#peer.maxFrameBytes} bytes at most, not ${length}.`;
    this.#write(encodeError(requestId, new OffshootError('ELIMIT', message)));
    void this.close();
  }

  #write(frame: Uint8Array, kind?: Reply['kind']): void {
    if (this.#isFull && kind === 'progress') return;
    if (this.#isFull && kind === 'changes') this.#unreadChangeBytes += frame.length;
    if (this.#unreadChangeBytes > MOST_UNREAD_CHANGE_BYTES) void this.close();
    else if (!this.#channel.write(frame)) this.#isFull = true;
  }

  #setPaused(isPaused: boolean): void {
    if (isPaused !== this.#isPaused) this.#channel.setPaused?.((this.#isPaused = isPaused));
  }
}
