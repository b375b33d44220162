import type { Call } from './operation.ts';

export interface QueuedCall<Host> {
  operation: Call<Host, unknown[], unknown>;
  args: unknown[];
}

export type Outcome = { ok: true; value: unknown } | { ok: false; error: unknown };

/** Runs calls in order, with one flush for many writes. A call that is refused fails alone. */
export function runCalls<Host>(host: Host, calls: readonly QueuedCall<Host>[]): Outcome[] {
  const outcomes: Outcome[] = [];
  const runNext = ({ operation, args }: QueuedCall<Host>): void => {
    try {
      outcomes.push({ ok: true, value: operation.run(host, ...args) });
    } catch (error) {
      outcomes.push({ ok: false, error });
    }
  };
  for (let first = calls[0]; first; first = calls[outcomes.length]) {
    const { commit } = first.operation;
    if (!commit) {
      runNext(first);
      continue;
    }
    const start = outcomes.length;
    try {
      commit(host, (isFull) => {
        for (let call = calls[start]; call; call = calls[outcomes.length]) {
          if ((call.operation.commit ?? commit) !== commit) return;
          runNext(call);
          if (isFull?.()) return;
        }
      });
    } catch (error) {
      // The reads fail too, since they may have seen the writes that are now undone.
      outcomes.length = Math.max(outcomes.length, start + 1);
      outcomes.fill({ ok: false, error }, start);
    }
  }
  return outcomes;
}
