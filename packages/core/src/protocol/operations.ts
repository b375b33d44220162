// Everything that a client can ask of a host, whatever carries the messages.
import { invalid } from '../base/arguments.ts';
import { toUtf8 } from '../base/bytes.ts';
import { MIB } from '../base/limits.ts';
import { isBytes } from '../base/plain-value.ts';
import type { TaskOptions } from '../base/steps.ts';
import type { Device } from '../device/device.ts';
import { MemoryDevice } from '../device/memory-device.ts';
import { compactStore } from '../turns/compaction.ts';
import { searchTurns } from '../turns/search.ts';
import type { TurnStore } from '../turns/turn-store.ts';
import type { Change, CompactOptions, ContextInfo, SearchOptions } from '../turns/types.ts';
import { verifyOpenStore } from '../turns/verify.ts';
import type { WorkspaceInfo } from '../workspace/api.ts';
import type { WorkspaceHost } from '../workspace/host.ts';
import { importConversations } from '../workspace/import-conversations.ts';
import type { Connection } from './connection.ts';
import { Declare, type Call } from './operation.ts';
import { Service } from './service.ts';
import { archiveChunks, contextJsonChunks, replayPages } from './streams.ts';

/** Past this, a larger commit saves no time, and only holds more memory. */
const GROUP_BYTES = 2 * MIB;

const any = new Declare<WorkspaceHost>();
const turns = new Declare<WorkspaceHost>({
  prepare: (host) => host.loadCompressor(),
  commit: ({ store }, work) =>
    store.batch(() => work(() => store.engine.state.pendingBytes >= GROUP_BYTES)),
});

type Method = Exclude<keyof TurnStore, 'engine' | symbol>;
type StoreCall<M extends Method> = Call<
  WorkspaceHost,
  Parameters<TurnStore[M]>,
  ReturnType<TurnStore[M]>
>;

/** Methods of the store that are offered as they are. */
function forward<M extends Method>(
  kind: 'read' | 'write',
  methods: M[],
): { [K in M]: StoreCall<K> } {
  const entries = methods.map((method) => {
    const run = ({ store }: WorkspaceHost, ...args: unknown[]): unknown =>
      (store[method] as (...args: unknown[]) => unknown).apply(store, args);
    return [method, kind === 'read' ? any.read(run) : turns.write(run)];
  });
  return Object.fromEntries(entries) as { [K in M]: StoreCall<K> };
}

async function openSource(host: WorkspaceHost, source: unknown): Promise<Device> {
  if (typeof source === 'string') return new MemoryDevice(toUtf8(source));
  if (isBytes(source)) return new MemoryDevice(source);
  if (source instanceof Blob) return host.platform.openBlob(source);
  throw invalid('A conversation file', 'a Blob, a Uint8Array or a string', source);
}

async function importFile(
  host: WorkspaceHost,
  options: TaskOptions,
  source: Blob | Uint8Array | string,
  name: string,
): Promise<ContextInfo[]> {
  const device = await openSource(host, source);
  try {
    return await host.runInLine(importConversations(host.store, [{ device, name }]), options);
  } finally {
    device.close();
  }
}

export const OPERATIONS = {
  ...forward('write', [
    'createContext',
    'fork',
    'edit',
    'renameContext',
    'deleteContext',
    'append',
    'patch',
    'tombstone',
    'createDraft',
    'appendToDraft',
    'sealDraft',
    'discardDraft',
  ]),
  ...forward('read', [
    'context',
    'contexts',
    'head',
    'last',
    'before',
    'range',
    'turn',
    'children',
    'siblings',
    'commonAncestor',
    'contextsWith',
    'branches',
    'patches',
    'drafts',
    'blob',
    'blobInfo',
  ]),
  info: any.read(({ store, platform }): WorkspaceInfo => ({
    ...store.info(),
    persistent: platform.persistent,
  })),
  replay: any.stream(replayPages),
  exportContext: any.stream(contextJsonChunks),
  exportWorkspace: any.stream(archiveChunks),
  importConversations: turns.task(importFile),
  search: any.task((host, options, text: string, where: SearchOptions) =>
    host.run(searchTurns(host.store.engine, text, where), options),
  ),
  verify: any.task((host, options) =>
    host.runInLine(verifyOpenStore(host.store.engine.state), options),
  ),
  compact: any.task((host, options, how: CompactOptions) =>
    host.runInLine(compactStore(host.store.engine, how), options),
  ),
};

export type WorkspaceConnection = Connection<typeof OPERATIONS, Change>;

export function workspaceService(host: WorkspaceHost): Service<WorkspaceHost> {
  return new Service(host, OPERATIONS);
}
