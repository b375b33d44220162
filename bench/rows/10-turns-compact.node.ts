import { check, type Result } from '../result.ts';
import { CONTEXT_TURNS, measureUpkeep } from '../turn-scale.ts';

export default function measure(): Promise<Result[]> {
  return measureUpkeep('compact', async (store) => {
    store.deleteContext(1);
    check((await store.compact()).removedTurns === CONTEXT_TURNS, 'one context to be erased');
  });
}
