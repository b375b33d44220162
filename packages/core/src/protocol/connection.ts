import { checkOptions, invalid } from '../base/arguments.ts';
import { OffshootError } from '../base/errors.ts';
import { Listeners } from '../base/listeners.ts';
import { copyValue } from '../base/plain-value.ts';
import { cancellation, type Progress, type TaskOptions } from '../base/steps.ts';
import {
  MOST_REQUESTS_A_MESSAGE,
  unsendable,
  type ClientPort,
  type Reply,
  type Request,
  type StreamItem,
} from './messages.ts';
import type { ArgsOf, ResultOf } from './operation.ts';
import { fromWireError } from './wire-error.ts';

interface Waiter {
  resolve: (value: never) => void;
  reject: (error: unknown) => void;
  progress?: Listeners<Progress>;
}

interface LongCall {
  id: number;
  progress: Listeners<Progress>;
  ask: <T>(request: Request & { id: number }) => Promise<T>;
  cancel: () => void;
  /** Stops listening to the caller's signal. */
  end: () => void;
}

/**
 * The client's end. Requests wait while the host works on a message, and then go as one, which is
 * how calls that overlap come to share a flush.
 */
export class Connection<Table, Change> {
  readonly #port: ClientPort;
  readonly #waiters = new Map<number, Waiter>();
  readonly #listeners = new Listeners<readonly Change[]>();
  readonly #queue: Request[] = [];
  #lastId = 0;
  #isHostBusy = false;
  #refusal: OffshootError | undefined;
  #closing: Promise<void> | undefined;

  constructor(port: ClientPort) {
    this.#port = port;
    port.listen(
      (replies) => replies.forEach((reply) => this.#receive(reply)),
      (reason) => this.#fail(reason),
    );
  }

  /** The arguments are copied at once, so the caller may go on to change them. */
  async call<N extends keyof Table & string>(
    name: N,
    ...args: ArgsOf<Table[N]>
  ): Promise<ResultOf<Table[N]>> {
    const copies = (args as unknown[]).map((arg) => copyValue(arg));
    return await this.#ask({ kind: 'call', id: ++this.#lastId, name, args: copies });
  }

  async task<N extends keyof Table & string>(
    options: TaskOptions | undefined,
    name: N,
    ...args: ArgsOf<Table[N]>
  ): Promise<ResultOf<Table[N]>> {
    const { id, ask, end } = this.#begin(options);
    return await ask<ResultOf<Table[N]>>({ kind: 'call', id, name, args }).finally(end);
  }

  async *stream<N extends keyof Table & string>(
    options: TaskOptions | undefined,
    name: N,
    ...args: ArgsOf<Table[N]>
  ): AsyncGenerator<ResultOf<Table[N]>, void> {
    const { id, ask, end, cancel, progress } = this.#begin(options);
    try {
      let request: Request = { kind: 'call', id, name, args };
      for (; ; request = { kind: 'pull', id }) {
        const next = await ask<StreamItem<ResultOf<Table[N]>>>(request);
        if (next.done) return;
        if (next.progress) progress.emit(next.progress);
        yield next.item as ResultOf<Table[N]>;
      }
    } finally {
      end();
      cancel();
    }
  }

  subscribe(listener: (changes: readonly Change[]) => void): () => void {
    if (this.#listeners.isEmpty) this.#enqueue({ kind: 'watch', isOn: true });
    const stop = this.#listeners.add(listener);
    return () => {
      stop();
      if (this.#listeners.isEmpty) this.#enqueue({ kind: 'watch', isOn: false });
    };
  }

  close(): Promise<void> {
    if (this.#closing) return this.#closing;
    const closed = this.#refusal
      ? Promise.resolve()
      : this.#ask<undefined>({ kind: 'close', id: ++this.#lastId });
    this.#refusal ??= new OffshootError('ECLOSED', 'The workspace or image is closed.');
    return (this.#closing = closed.finally(() => this.#port.close()));
  }

  #begin(options: TaskOptions = {}): LongCall {
    checkOptions(options);
    const { signal, onProgress } = options;
    const id = ++this.#lastId;
    const cancel = (): void => this.#enqueue({ kind: 'cancel', id });
    const progress = new Listeners<Progress>();
    if (onProgress) progress.add(onProgress);
    if (signal != null && !(signal as Partial<AbortSignal>).addEventListener)
      throw invalid('`signal`', 'an AbortSignal', signal);
    signal?.addEventListener('abort', cancel);
    return {
      id,
      progress,
      cancel,
      ask: (request) =>
        signal?.aborted ? Promise.reject(cancellation(signal)) : this.#ask(request, progress),
      end: () => signal?.removeEventListener('abort', cancel),
    };
  }

  #ask<T>(request: Request & { id: number }, progress?: Listeners<Progress>): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      if (this.#refusal) throw this.#refusal;
      this.#waiters.set(request.id, { resolve, reject, progress });
      this.#enqueue(request);
    });
  }

  #enqueue(request: Request): void {
    if (this.#refusal || this.#queue.push(request) > 1) return;
    // In Chromium, `queueMicrotask` leaves the engine and takes 20 µs.
    void Promise.resolve().then(() => this.#send());
  }

  #send(): void {
    if (this.#isHostBusy || this.#queue.length === 0) return;
    const requests = this.#queue.splice(0, MOST_REQUESTS_A_MESSAGE);
    this.#isHostBusy = true;
    try {
      this.#port.send(requests);
    } catch (cause) {
      for (const reply of unsendable(requests, cause)) this.#receive(reply);
      this.#receive({ kind: 'ready' });
    }
  }

  #receive(reply: Reply): void {
    switch (reply.kind) {
      case 'value':
        return this.#settle(reply.id)?.resolve(reply.value as never);
      case 'error':
        return this.#settle(reply.id)?.reject(fromWireError(reply.error));
      case 'progress':
        return this.#waiters.get(reply.id)?.progress?.emit(reply.progress);
      case 'changes':
        return this.#listeners.emit(reply.changes as readonly Change[]);
      case 'ready':
        this.#isHostBusy = false;
        this.#send();
    }
  }

  #settle(id: number): Waiter | undefined {
    const waiter = this.#waiters.get(id);
    this.#waiters.delete(id);
    return waiter;
  }

  #fail(reason: OffshootError): void {
    this.#refusal ??= reason;
    this.#queue.length = 0;
    for (const id of this.#waiters.keys()) this.#settle(id)?.reject(reason);
  }
}
