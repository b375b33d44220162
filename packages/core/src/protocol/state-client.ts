import type { KeyValueApi, ToolsApi } from '../agentfs/async-api.ts';
import { STATE_READS, STATE_WRITES, type State, type StateCall } from '../agentfs/state-calls.ts';

interface StateConnection {
  call(name: 'readState' | 'writeState', ...call: StateCall): Promise<unknown>;
}

/** `kv` and `tools`, for a workspace and for an image. */
export function stateClient(connection: StateConnection): { kv: KeyValueApi; tools: ToolsApi } {
  const partOf = (part: keyof State): unknown => {
    const methods = (
      name: 'readState' | 'writeState',
      names: readonly string[],
    ): [string, unknown][] =>
      names.map((method) => [
        method,
        (...args: unknown[]) => connection.call(name, part, method, args),
      ]);
    return Object.fromEntries([
      ...methods('readState', STATE_READS[part]),
      ...methods('writeState', STATE_WRITES[part]),
    ]);
  };
  return { kv: partOf('kv') as KeyValueApi, tools: partOf('tools') as ToolsApi };
}
