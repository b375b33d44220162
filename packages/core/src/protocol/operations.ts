// Everything that a client can ask of a host, whatever carries the messages.
import { anyText, invalid } from '../base/arguments.ts';
import { toUtf8 } from '../base/bytes.ts';
import { MIB } from '../base/limits.ts';
import { isBytes } from '../base/plain-value.ts';
import type { TaskOptions } from '../base/steps.ts';
import type { Device } from '../device/device.ts';
import { MemoryDevice } from '../device/memory-device.ts';
import { searchTurns } from '../turns/search.ts';
import type { TurnStore } from '../turns/turn-store.ts';
import type {
  Change,
  CompactOptions,
  ContextInfo,
  ReadOptions,
  SearchOptions,
} from '../turns/types.ts';
import type { WorkspaceHost } from '../workspace/host.ts';
import { checkWorkspaceCall } from './call-shapes.ts';
import type { Connection } from './connection.ts';
import { FILE_OPERATIONS } from './file-operations.ts';
import { withoutHeld } from './held-values.ts';
import { Declare, type Call, type Chunk } from './operation.ts';
import { Service } from './service.ts';
import { STATE_OPERATIONS } from './state-operations.ts';
import { contextJsonChunks, replayPages } from './streams.ts';

/** Past this, a larger commit saves no time, and only holds more memory. */
const GROUP_BYTES = 2 * MIB;

const any = new Declare<WorkspaceHost>();
const turns = new Declare<WorkspaceHost>({
  prepare: (host) => host.loadForTurns(),
  commit: (host, work) =>
    host.commitTurns(() => work(() => host.store.engine.state.pendingBytes >= GROUP_BYTES)),
});
/** Loaded within the task, since the client's later calls would wait for a `prepare`. */
const loadUpkeep = (): Promise<typeof import('../workspace/upkeep.ts')> =>
  import('../workspace/upkeep.ts');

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
  name = 'The conversation file',
): Promise<ContextInfo[]> {
  anyText('`name`', name);
  const device = await openSource(host, source);
  try {
    const { importConversations } = await import('../workspace/import-conversations.ts');
    return await host.line.run(() => {
      // The import commits by itself, so it gets the image ready for new ids first.
      host.commitTurns(() => undefined);
      return host.run(importConversations(host.store, [{ device, name }]), options);
    }, options.signal);
  } finally {
    device.close();
  }
}

async function* exportWorkspace(
  host: WorkspaceHost,
  task: TaskOptions,
): AsyncGenerator<Chunk<Uint8Array>, void> {
  yield* (await import('../workspace/export-workspace.ts')).exportWorkspace(host, task);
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
  last: any.read(
    ({ store }, contextId: number, limit: number, options?: ReadOptions, heldKeys?: string[]) =>
      withoutHeld(store.last(contextId, limit, options), heldKeys),
  ),
  ...FILE_OPERATIONS,
  ...STATE_OPERATIONS,
  info: any.read((host) => host.info()),
  replay: any.stream(replayPages),
  exportContext: any.stream(contextJsonChunks),
  exportWorkspace: any.stream(exportWorkspace),
  importConversations: turns.task(importFile),
  search: any.readingTask((host, options, text: string, where: SearchOptions) =>
    host.run(searchTurns(host.store.engine, text, where), options),
  ),
  verify: any.readingTask((host, options) =>
    host.line.run(
      async () => (await loadUpkeep()).verifyOpenWorkspace(host, options),
      options.signal,
    ),
  ),
  compact: any.task((host, options, how: CompactOptions) =>
    host.line.run(
      async () => (await loadUpkeep()).compactWorkspace(host, options, how),
      options.signal,
    ),
  ),
};

export type WorkspaceConnection = Connection<typeof OPERATIONS, Change>;

export function workspaceService(host: WorkspaceHost): Service<WorkspaceHost> {
  return new Service(host, OPERATIONS, checkWorkspaceCall);
}
