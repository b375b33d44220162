// An agent asks for its last turns at every step, and most of them have crossed the connection before.
import { MIB } from '../base/limits.ts';
import { copyValue } from '../base/plain-value.ts';
import type { Turn } from '../turns/types.ts';

const MOST_BYTES = 4 * MIB;
const MOST_TURNS = 1024;
const MOST_CONTEXTS = 4;

/** Equal keys mean equal values, so nothing that is held can go stale. */
function keyOf({ hash, codec, tombstone }: Turn): string {
  return tombstone ? '' : `${hash}${codec}`;
}

/** On the host: leaves out the values that the client holds. */
export function withoutHeld(turns: Turn[], heldKeys: readonly string[] = []): Turn[] {
  const held = new Set(heldKeys);
  for (const turn of turns) if (held.has(keyOf(turn))) turn.value = undefined;
  return turns;
}

/** On the client: the values of the latest answer for each of a few contexts. */
export class HeldValues {
  readonly #byContext = new Map<number, Map<string, unknown>>();

  async read(contextId: number, ask: (heldKeys: string[]) => Promise<Turn[]>): Promise<Turn[]> {
    const held = this.#byContext.get(contextId) ?? new Map<string, unknown>();
    const turns = await ask([...held.keys()]);
    const kept = new Map<string, unknown>();
    let bytes = 0;
    // Newest first, since those are the ones that the next answer has too.
    for (const turn of turns.toReversed()) {
      const key = keyOf(turn);
      const isHeld = held.has(key);
      const isKept = key !== '' && (bytes += turn.size) <= MOST_BYTES && kept.size < MOST_TURNS;
      if (isKept) kept.set(key, isHeld ? held.get(key) : copyValue(turn.value, { trusted: true }));
      if (isHeld) turn.value = copyValue(held.get(key), { trusted: true });
    }
    this.#byContext.delete(contextId);
    this.#byContext.set(contextId, kept);
    for (const id of [...this.#byContext.keys()].slice(0, -MOST_CONTEXTS))
      this.#byContext.delete(id);
    return turns;
  }
}
