import type { KeyValueApi, ToolsApi } from '@offshoot/core/agentfs/async-api.ts';
import type { KeyValueStore, ToolLog } from '@offshoot/core/agentfs/types.ts';
import { isStore, withWorkspace } from '../open-store.ts';
import type { Terminal } from '../terminal.ts';
import { withImage } from './image-file.ts';
import { only } from './kinds.ts';

export interface State {
  kv: KeyValueStore | KeyValueApi;
  tools: ToolLog | ToolsApi;
}

/** Reads the keys and tool calls of an AgentFS database or of a store. */
export async function withState<T>(
  path: string,
  command: string,
  terminal: Terminal,
  use: (state: State) => Promise<T>,
): Promise<T> {
  if (await isStore(path, terminal)) return withWorkspace(path, 'read', terminal, use);
  return withImage(path, 'read', terminal, (image) =>
    use(only('agentfs', image, path, `\`${command}\``)),
  );
}
