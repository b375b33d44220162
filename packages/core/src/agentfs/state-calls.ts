// The key-value store and the tool log as calls by name, so that any connection can carry them.
import type { AgentFs } from './types.ts';

export type State = Pick<AgentFs, 'kv' | 'tools'>;

export const STATE_READS = {
  kv: ['get', 'list', 'entries'],
  tools: ['get', 'getByName', 'getRecent', 'getStats', 'list'],
} as const;

export const STATE_WRITES = {
  kv: ['set', 'delete'],
  tools: ['start', 'success', 'error', 'record'],
} as const;

export type StateCall = [part: keyof State, method: string, args: unknown[]];
