import { MIB } from '../base/limits.ts';
import type { WorkspaceHost } from '../workspace/host.ts';
import type { Reply } from './messages.ts';
import type { Call } from './operation.ts';
import { toWireError } from './wire-error.ts';

/** Past this, a larger commit saves no time, and only holds more memory. */
const GROUP_BYTES = 2 * MIB;

export interface QueuedCall {
  id: number;
  operation: Call<unknown[], unknown>;
  args: unknown[];
}

export function replyOf(id: number, run: () => unknown): Reply {
  try {
    return { kind: 'value', id, value: run() };
  } catch (error) {
    return { kind: 'error', id, error: toWireError(error) };
  }
}

/** Runs calls in order, with one flush for many writes. A call that is refused fails alone. */
export function runCalls(host: WorkspaceHost, calls: readonly QueuedCall[]): Reply[] {
  const { state } = host.store.engine;
  const replies: Reply[] = [];
  const runNext = ({ id, operation, args }: QueuedCall): void => {
    replies.push(replyOf(id, () => operation.run(host, ...args)));
  };
  for (let first = calls[0]; first; first = calls[replies.length]) {
    if (first.operation.kind === 'read') {
      runNext(first);
      continue;
    }
    const start = replies.length;
    try {
      state.write(() => {
        for (let call = calls[start]; call; call = calls[replies.length]) {
          runNext(call);
          if (state.pendingBytes >= GROUP_BYTES) return;
        }
      });
    } catch (cause) {
      // The reads fail too, since they may have seen the writes that are now undone.
      const error = toWireError(cause);
      const failed = calls.slice(start, Math.max(replies.length, start + 1));
      replies.splice(
        start,
        Infinity,
        ...failed.map(({ id }): Reply => ({ kind: 'error', id, error })),
      );
    }
  }
  return replies;
}
