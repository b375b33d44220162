import { OffshootError } from '../base/errors.ts';
import type { Progress } from '../base/steps.ts';
import type { Port } from './port.ts';
import { toWireError, type WireError } from './wire-error.ts';

export const MOST_REQUESTS_A_MESSAGE = 512;

export type Request =
  /** Runs an operation of the table. One that streams answers with its first item. */
  | { kind: 'call'; id: number; name: string; args: unknown[] }
  /** Asks a stream for its next item. */
  | { kind: 'pull'; id: number }
  /** Stops a task or a stream. */
  | { kind: 'cancel'; id: number }
  | { kind: 'watch'; isOn: boolean }
  /** Sent first by a client that reconnects. */
  | { kind: 'hello' }
  | { kind: 'close'; id: number };

export type Reply =
  | { kind: 'value'; id: number; value: unknown }
  | { kind: 'error'; id: number; error: WireError }
  | { kind: 'progress'; id: number; progress: Progress }
  | { kind: 'changes'; changes: readonly unknown[] }
  /** The operations that change nothing, and so can be repeated. */
  | { kind: 'hello'; reads: string[] }
  /**
   * The host is leaving, and has not started on any message that it has not said `ready` to.
   * The writes that it answered are durable.
   */
  | { kind: 'bye' }
  /** The host has worked through one message, and is ready for the next. */
  | { kind: 'ready' };

/** What a stream answers each pull with. */
export interface StreamItem<T> {
  done: boolean;
  item?: T;
  progress?: Progress;
}

export type ClientPort = Port<Request[], Reply[]>;
export type ServerPort = Port<Reply[], Request[]>;

/** The answers to a message that a port refused to carry. */
export function unsendable(requests: readonly Request[], cause: unknown): Reply[] {
  const error = toWireError(
    cause instanceof OffshootError
      ? cause
      : new OffshootError('EINVAL', 'The arguments of a call cannot be sent.', { cause }),
  );
  return requests.flatMap((request) =>
    'id' in request ? [{ kind: 'error' as const, id: request.id, error }] : [],
  );
}
