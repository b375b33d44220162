import { createFiles } from '../fs/files-client.ts';
import type { Files } from '../fs/files.ts';
import type { Image } from '../inspect/api.ts';
import { toByteStream } from './byte-stream.ts';
import { Connection } from './connection.ts';
import type { ImageConnection } from './image-operations.ts';
import { ownBytes, pick } from './long-arguments.ts';
import type { ClientPort } from './messages.ts';
import { stateClient } from './state-client.ts';

/** The async API of an image, over any port to its host. */
export async function createImageClient(port: ClientPort): Promise<Image> {
  const connection: ImageConnection = new Connection(port);
  const close = (): Promise<void> => connection.close();
  const filesAt = (versionId?: number): Files =>
    createFiles({
      read: (name, args) => connection.call('readFiles', versionId, name, args),
      write: (name, args) => connection.call('writeFiles', versionId, name, args),
    });

  return {
    ...(await connection.call('describe')),
    ...stateClient(connection),
    files: filesAt(),
    filesAt,
    info: () => connection.call('info'),
    regions: () => connection.call('regions'),
    locate: (path, versionId) => connection.call('locate', path, versionId),
    readBytes: (offset, size) => connection.call('readBytes', offset, size),
    verify: (options) => connection.task(options, 'verify'),
    versions: () => connection.call('versions'),
    snapshot: (label) => connection.task({}, 'snapshot', label),
    rollback: (versionId) => connection.task({}, 'rollback', versionId),
    diff: (from, to) => connection.task({}, 'diff', from, to),
    revisions: (path) => connection.call('revisions', path),
    importFiles: (source, options) =>
      connection.task(options, 'importFiles', ownBytes(source), pick(options, 'path', 'wal')),
    export: (options) =>
      toByteStream(
        connection.stream(options, 'export', pick(options, 'format', 'path', 'label', 'versionId')),
        options,
      ),
    compact: (options) => connection.task(options, 'compact'),
    flush: () => connection.task({}, 'flush'),
    upgrade: () => connection.call('upgrade'),
    overlayChanges: () => connection.call('overlayChanges'),
    query: (statement, options) =>
      connection.task(
        options,
        'query',
        statement,
        pick(options, 'parameters', 'maxRows', 'timeoutMs'),
      ),
    log: (options) => connection.call('log', options?.from, options?.limit),
    subscribe: (listener) => connection.subscribe(listener),
    close,
    [Symbol.asyncDispose]: close,
  };
}
