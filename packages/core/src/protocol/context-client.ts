import { createFiles } from '../fs/files-client.ts';
import type { Files } from '../fs/files.ts';
import type { DraftInfo, Turn } from '../turns/types.ts';
import type { Context, Draft, FilesRef } from '../workspace/api.ts';
import { toByteStream } from './byte-stream.ts';
import type { HeldValues } from './held-values.ts';
import { ownBytes, pick } from './long-arguments.ts';
import type { WorkspaceConnection } from './operations.ts';

/** `T` is the caller's word for what the values are, so it is asserted here, once. */
export function contextClient<T>(
  connection: WorkspaceConnection,
  held: HeldValues,
  id: number,
): Context<T> {
  const context: Context = {
    id,
    info: () => connection.call('context', id),
    head: (options) => connection.call('head', id, options),
    append: (value, options) => connection.call('append', id, value, options),
    last: (limit, options) =>
      options?.values === false
        ? connection.call('last', id, limit, options)
        : held.read(id, (heldKeys) => connection.call('last', id, limit, options, heldKeys)),
    before: (turnId, limit, options) => connection.call('before', id, turnId, limit, options),
    range: (startDepth, limit, options) => connection.call('range', id, startDepth, limit, options),
    replay: (options) => ({
      async *[Symbol.asyncIterator](): AsyncGenerator<Turn, void> {
        for await (const page of connection.stream(
          {},
          'replay',
          id,
          pick(options, 'asOf', 'tombstones', 'values'),
        ))
          yield* page;
      },
    }),
    export: (options) => toByteStream(connection.stream(options, 'exportContext', id)),
    files: filesClient(connection, { contextId: id }),
    changes: (options) => connection.task(options, 'changes', id),
    rewind: (turnId) => connection.call('rewind', id, turnId),
    apply: (from, options) =>
      connection.call(options?.dryRun ? 'planApply' : 'applyFiles', id, from, options),
    importFiles: (source, options) =>
      connection.task(options, 'importFiles', id, ownBytes(source), pick(options, 'path', 'wal')),
    exportHistory: (options) =>
      toByteStream(connection.stream(options, 'exportHistory', id), options),
    createDraft: async (options) =>
      draftClient(connection, await connection.call('createDraft', id, options)),
    drafts: async () =>
      (await connection.call('drafts', id)).map((info) => draftClient(connection, info)),
    rename: (title) => connection.call('renameContext', id, title),
    delete: () => connection.call('deleteContext', id),
  };
  return context as Context<T>;
}

export function filesClient(connection: WorkspaceConnection, files: FilesRef): Files {
  return createFiles({
    read: (name, args) => connection.call('readFiles', files, name, args),
    write: (name, args) => connection.call('writeFiles', files, name, args),
  });
}

function draftClient(connection: WorkspaceConnection, info: DraftInfo): Draft {
  const { id } = info;
  let storedText = info.text;
  const unanswered = new Set<{ text: string }>();
  return {
    ...info,
    get text() {
      return [...unanswered].reduce((all, { text }) => all + text, storedText);
    },
    async append(text) {
      const piece = { text };
      unanswered.add(piece);
      try {
        await connection.call('appendToDraft', id, text);
        storedText += text;
      } finally {
        unanswered.delete(piece);
      }
    },
    seal: (value, options) => connection.call('sealDraft', id, value, options),
    discard: () => connection.call('discardDraft', id),
  };
}
