import { OffshootError } from '../../base/errors.ts';
import { cancellation } from '../../base/steps.ts';
import type { Port } from '../port.ts';

export const SOCKET_TIMEOUT_MS = 30_000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** A client's open connection to a server. Its messages are chunks of one stream of bytes. */
export interface ByteSocket extends Port<Uint8Array, Uint8Array> {
  /** What has been sent, and has not left this machine yet. */
  readonly bufferedBytes: number;
}

/** Opens a connection, unless `signal` aborts first. */
export type Dial = (signal: AbortSignal) => Promise<ByteSocket>;

/** Dials and has a first exchange, with one deadline for both. A failure leaves no socket open. */
export async function greet<T>(
  dial: Dial,
  { timeoutMs = SOCKET_TIMEOUT_MS, signal }: { timeoutMs?: number; signal?: AbortSignal },
  exchange: (socket: ByteSocket) => Promise<T>,
): Promise<T> {
  if (signal?.aborted) throw cancellation(signal);
  const attempt = new AbortController();
  const cancel = (): void => attempt.abort(cancellation(signal));
  const timer = setTimeout(
    () =>
      attempt.abort(
        new OffshootError('ETIMEDOUT', `The server did not answer within ${timeoutMs} ms.`),
      ),
    Math.min(timeoutMs, LONGEST_TIMER_MS),
  );
  signal?.addEventListener('abort', cancel);
  const stopped = new Promise<never>((_, reject) => {
    attempt.signal.addEventListener('abort', () => reject(attempt.signal.reason as Error));
  });
  const dialling = dial(attempt.signal);
  try {
    return await Promise.race([stopped, dialling.then(exchange)]);
  } catch (error) {
    dialling.then(
      (socket) => socket.close(),
      () => undefined,
    );
    throw error;
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', cancel);
  }
}
