import type { KeyValueStore, ToolLog } from './types.ts';

type Async<T> = {
  [K in keyof T]: T[K] extends (...args: infer A) => infer R ? (...args: A) => Promise<R> : never;
};

/** JSON values by key, with the methods of agentfs-sdk. They do not branch or rewind. */
export interface KeyValueApi extends Async<Omit<KeyValueStore, 'get'>> {
  /** `undefined` if there is no such key. `T` is not checked. */
  get<T = unknown>(key: string): Promise<T | undefined>;
}

/** The insert-only audit log of tool calls, with the methods of agentfs-sdk. */
export type ToolsApi = Async<ToolLog>;
