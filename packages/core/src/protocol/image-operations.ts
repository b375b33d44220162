// Everything that a client can ask of an open image.
import { STATE_READS, STATE_WRITES, type StateCall } from '../agentfs/state-calls.ts';
import type { QueryOptions } from '../agentfs/types.ts';
import { wholeNumber } from '../base/arguments.ts';
import { MAX_PAYLOAD_BYTES } from '../base/limits.ts';
import { runSteps, type TaskOptions } from '../base/steps.ts';
import { readRange } from '../device/device.ts';
import { copyTree } from '../fs/copy.ts';
import { diffTrees } from '../fs/diff.ts';
import { FILE_READS, FILE_WRITES } from '../fs/file-calls.ts';
import type { FilesSource, ImageChange, ImportFilesOptions } from '../inspect/api.ts';
import { exportImage } from '../inspect/export-image.ts';
import type { AnyImageInfo } from '../inspect/formats.ts';
import type { ImageHost } from '../inspect/image-host.ts';
import { withFiles } from '../inspect/source.ts';
import { checkNamedCall } from './call-shapes.ts';
import type { Connection } from './connection.ts';
import { callFiles, callState } from './named-calls.ts';
import { Declare } from './operation.ts';
import { Service } from './service.ts';

/** A layer that is being written leaves the files as they are, so only their readers need not wait. */
const files = new Declare<ImageHost>();
const image = new Declare<ImageHost>({
  prepare: (host) => host.writingLayer,
  commit(host, work) {
    // A read-only image refuses each call by itself, with the call's own path.
    if (host.engine.readOnly) work();
    else host.engine.batch(work);
    host.publish();
  },
});

/** Listeners hear of long work even if it fails, since it may have got some of the way. */
function changing<T>(
  host: ImageHost,
  { signal }: TaskOptions,
  kinds: ImageChange['kind'][],
  job: () => Promise<T>,
): Promise<T> {
  return host.line.run(async () => {
    host.commits++;
    host.longWrites++;
    try {
      return await job();
    } finally {
      host.changed(...kinds);
      host.publish();
    }
  }, signal);
}

const OPERATIONS = {
  describe: image.read(({ engine: { format, capabilities, readOnly } }) => ({
    format,
    capabilities,
    readOnly,
  })),
  info: image.read(({ engine }) => engine.info() as AnyImageInfo),
  regions: image.read(({ engine }) => engine.regions()),
  locate: image.read(({ engine }, path: string, versionId?: number) =>
    engine.locate(path, versionId),
  ),
  readBytes: image.read(({ device }, offset: number, size: number) =>
    readRange(
      device,
      wholeNumber('`offset`', offset),
      wholeNumber('`size`', size, MAX_PAYLOAD_BYTES),
    ),
  ),
  verify: image.readingTask((host, task) =>
    host.line.run(() => host.engine.verify(task), task.signal),
  ),

  readFiles: files.read((host, versionId: number | undefined, name: string, args: unknown[]) =>
    callFiles(FILE_READS, host.filesAt(versionId), name, args),
  ),
  writeFiles: image.write((host, versionId: number | undefined, name: string, args: unknown[]) => {
    const result = callFiles(FILE_WRITES, host.filesAt(versionId), name, args);
    host.changed('files');
    return result;
  }),
  importFiles: image.task(
    (host, task, source: FilesSource, { path, wal }: Pick<ImportFilesOptions, 'path' | 'wal'>) =>
      changing(host, task, ['files'], () =>
        withFiles(source, host.platform, { ...task, wal }, (from) =>
          runSteps(copyTree(from, host.engine, { to: path }), task),
        ),
      ),
  ),
  export: image.stream(exportImage),

  versions: image.read(({ engine }) => engine.history?.versions() ?? []),
  snapshot: image.task((host, _, label?: string) => host.snapshot(label)),
  rollback: image.task((host, _, versionId: number) => host.rollback(versionId)),
  diff: image.readingTask(async (host, task: TaskOptions, from?: number, to?: number) =>
    host.engine.history || (from ?? to) !== undefined
      ? host.history.diff(from, to)
      : await runSteps(diffTrees(undefined, host.engine), task),
  ),
  revisions: image.read((host, path: string) => host.history.revisions(path)),
  flush: image.task((host) => host.flush()),
  compact: image.task((host, task) =>
    changing(host, task, ['compact', 'versions'], async () => {
      if (!host.engine.compact) throw host.lacks('compaction');
      return await host.engine.compact(task);
    }),
  ),

  readState: image.read((host, ...call: StateCall) => callState(STATE_READS, host.agentFs, call)),
  writeState: image.write((host, ...call: StateCall) => {
    const result = callState(STATE_WRITES, host.agentFs, call);
    host.changed(call[0]);
    return result;
  }),
  upgrade: image.writeAlone((host) => {
    const isUpgraded = host.agentFs.upgrade();
    host.changed('files');
    host.publish();
    return isUpgraded;
  }),
  overlayChanges: image.read(({ agentFs }) =>
    agentFs.summary().isOverlay ? agentFs.changes() : [],
  ),
  query: image.readingTask((host, task, statement: string, options: Omit<QueryOptions, 'signal'>) =>
    host.agentFs.query(statement, { ...options, ...task }),
  ),
  log: image.read((host, from?: number, limit?: number) => host.orbital.log({ from, limit })),
};

export type ImageConnection = Connection<typeof OPERATIONS, ImageChange>;

export function imageService(host: ImageHost): Service<ImageHost> {
  return new Service(host, OPERATIONS, checkNamedCall);
}
