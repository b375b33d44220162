import type {
  ContextInfo,
  ContextOptions,
  ReadOptions,
  Turn,
  TurnOptions,
} from '../turns/types.ts';
import type { Context, Workspace } from '../workspace/api.ts';
import { toByteStream } from './byte-stream.ts';
import { Connection } from './connection.ts';
import { contextClient, filesClient } from './context-client.ts';
import { HeldValues } from './held-values.ts';
import { ownBytes, pick } from './long-arguments.ts';
import type { ClientPort } from './messages.ts';
import type { WorkspaceConnection } from './operations.ts';
import { stateClient } from './state-client.ts';

/** The async API, over any port to a host. */
export function createWorkspaceClient(port: ClientPort): Workspace {
  const connection: WorkspaceConnection = new Connection(port);
  const held = new HeldValues();
  const contextOf = async <T>(info: Promise<ContextInfo>): Promise<Context<T>> =>
    contextClient(connection, held, (await info).id);
  const close = (): Promise<void> => connection.close();

  return {
    createContext: (options) => contextOf(connection.call('createContext', options)),
    context: (id) => contextOf(connection.call('context', id)),
    contexts: () => connection.call('contexts'),
    fork: (turnId, options) => contextOf(connection.call('fork', turnId, options)),
    edit: <T>(turnId: number, value: T, options?: ContextOptions & TurnOptions) =>
      contextOf<T>(connection.call('edit', turnId, value, options)),
    turn: <T>(id: number, options?: ReadOptions) =>
      connection.call('turn', id, options) as Promise<Turn<T>>,
    children: (turnId) => connection.call('children', turnId),
    siblings: (turnId) => connection.call('siblings', turnId),
    commonAncestor: (turnId, otherTurnId) => connection.call('commonAncestor', turnId, otherTurnId),
    contextsWith: (turnId) => connection.call('contextsWith', turnId),
    branches: (turnId) => connection.call('branches', turnId),
    search: (text, options) =>
      connection.task(options, 'search', text, pick(options, 'contextId', 'limit')),
    patch: (turnId, value, options) => connection.call('patch', turnId, value, options),
    tombstone: (turnId) => connection.call('tombstone', turnId),
    patches: (turnId) => connection.call('patches', turnId),
    filesAt: (turnId) => filesClient(connection, turnId),
    diff: (from, to, options) => connection.task(options, 'diff', from, to),
    exportFiles: (files, options) =>
      toByteStream(
        connection.stream(options, 'exportFiles', files, pick(options, 'format', 'path', 'label')),
        options,
      ),
    ...stateClient(connection),
    blob: (hash) => connection.call('blob', hash),
    blobInfo: (hash) => connection.call('blobInfo', hash),
    // A File loses its name on the way to a server.
    importConversations: (source, options) =>
      connection.task(
        options,
        'importConversations',
        ownBytes(source),
        options?.name ?? (source as Partial<File> | undefined)?.name,
      ),
    export: (options) => toByteStream(connection.stream(options, 'exportWorkspace')),
    info: () => connection.call('info'),
    verify: (options) => connection.task(options, 'verify'),
    compact: (options) => connection.task(options, 'compact', pick(options, 'dropLeftBranches')),
    subscribe: (listener) => connection.subscribe(listener),
    close,
    [Symbol.asyncDispose]: close,
  };
}
