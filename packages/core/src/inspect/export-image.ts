import { OffshootError } from '../base/errors.ts';
import type { TaskOptions } from '../base/steps.ts';
import { copyDatabase, openScratchOrMemory } from './copy-database.ts';
import {
  exportFiles,
  piecesOfBytes,
  type ExportChoice,
  type ExportPieces,
} from './export-files.ts';
import type { ImageHost } from './image-host.ts';
import { Opened } from './opened.ts';

/** The image's own bytes or a new image of its files, as they are when the first piece is asked for. */
export async function* exportImage(
  host: ImageHost,
  task: TaskOptions,
  { versionId, ...choice }: ExportChoice & { versionId?: number },
): ExportPieces {
  const { format = host.engine.format, path, label } = choice;
  if (format === host.engine.format && (versionId ?? path ?? label) === undefined)
    return yield* exportItself(host, task);
  // An import that is under way has written only some of its files.
  await host.line.run(() => Promise.resolve(), task.signal);
  const check = watchChanges(() => (versionId === undefined ? host.commits : host.longWrites));
  yield* exportFiles(host.filesAt(versionId), host.platform, { ...choice, format }, task, check);
}

async function* exportItself(host: ImageHost, task: TaskOptions): ExportPieces {
  const { engine, device, platform } = host;
  const opened = new Opened();
  try {
    if (engine.format === 'orbital' && !engine.readOnly)
      return yield* piecesOfBytes(opened.add(host.orbital.freeze()));
    if (engine.format === 'agentfs') {
      const scratch = opened.add(await openScratchOrMemory(platform));
      return yield* piecesOfBytes(await copyDatabase(host.agentFs, scratch, task));
    }
  } finally {
    opened.close();
  }
  // Even a flush with nothing to store writes the first time, and reading must not.
  const flush = async (): Promise<void> => (host.commits > 0 ? host.flush() : undefined);
  if (!engine.readOnly) await host.line.run(flush, task.signal);
  while (host.writingLayer) await host.writingLayer;
  // A layer that is being written has changed the size, but is no commit yet.
  const checkUnchanged = watchChanges(() => `${host.commits} ${device.size}`);
  for (const piece of piecesOfBytes(device)) {
    checkUnchanged();
    yield piece;
  }
}

/** Gives a function that throws once `state` has changed. */
function watchChanges(state: () => number | string): () => void {
  const start = state();
  return () => {
    if (state() === start) return;
    throw new OffshootError('ECONFLICT', 'The image changed while it was exported. Try again.');
  };
}
