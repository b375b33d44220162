import { check, type Result } from '../result.ts';
import { measureUpkeep } from '../turn-scale.ts';

export default function measure(): Promise<Result[]> {
  return measureUpkeep('verify', async (store) =>
    check((await store.verify()).ok, 'a whole store'),
  );
}
