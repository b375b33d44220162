// A client names the method that it wants, so only listed names may be looked up.
import type { STATE_READS, STATE_WRITES, State, StateCall } from '../agentfs/state-calls.ts';
import { invalid } from '../base/arguments.ts';
import type { FileSystem } from '../fs/file-system.ts';

type Method = (...args: unknown[]) => unknown;

export function callState(
  allowed: typeof STATE_READS | typeof STATE_WRITES,
  state: Record<keyof State, object>,
  [part, method, args]: StateCall,
): unknown {
  const names: readonly string[] = Object.hasOwn(allowed, part) ? allowed[part] : [];
  if (!names.includes(method)) throw invalid('The call', 'one of `kv` or `tools`', method);
  return (state[part] as Record<string, Method>)[method]?.(...args);
}

export function callFiles(
  calls: object,
  files: FileSystem,
  name: string,
  args: unknown[],
): unknown {
  if (!Object.hasOwn(calls, name)) throw invalid('The call', 'one of `files`', name);
  return (calls as Record<string, Method>)[name]?.(files, ...args);
}
