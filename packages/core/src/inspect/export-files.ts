import { OffshootError } from '../base/errors.ts';
import { MIB } from '../base/limits.ts';
import type { Progress, TaskOptions } from '../base/steps.ts';
import { readRange } from '../device/device.ts';
import type { ByteSource, FileSystem, Loss } from '../fs/file-system.ts';
import { openScratch, type Platform } from '../fs/platform.ts';
import { subtree } from '../fs/subtree.ts';
import { writeTreeTar } from '../fs/write-tree-tar.ts';
import type { ExportFilesOptions } from './api.ts';
import { formatModule } from './formats.ts';
import type { ImageHost } from './image-host.ts';

/** The next bytes of an export, or what it could not hold. */
export interface ExportPiece {
  item: Uint8Array | Loss[];
  progress?: Progress;
}

export type ExportPieces = AsyncGenerator<ExportPiece, void>;

/** The options that can cross a connection. */
export type ExportChoice = Pick<ExportFilesOptions, 'format' | 'path' | 'label'>;

/** Each piece is the reader's own. */
export function* piecesOfBytes(bytes: ByteSource): Generator<ExportPiece, void> {
  const total = bytes.size;
  for (let done = 0; done < total; done += MIB) {
    const item = readRange(bytes, done, Math.min(MIB, total - done));
    yield { item, progress: { phase: 'exporting', done: done + item.length, total } };
  }
}

/** A tar streams as it is made. The other formats are built in a scratch file first. */
export async function* exportFiles(
  files: FileSystem,
  platform: Platform,
  { format = 'tar', path = '/', label }: ExportChoice,
  task: TaskOptions,
): ExportPieces {
  if (format === 'tar') {
    const losses: Loss[] = [];
    for (const item of writeTreeTar(files, { path, onLoss: (loss) => losses.push(loss) }))
      yield { item };
    return yield { item: losses };
  }
  const module = await formatModule(format);
  const scratch = await openScratch(platform);
  try {
    const { losses } = await module.build(scratch, subtree(files, path), { ...task, label });
    yield { item: losses };
    yield* piecesOfBytes(scratch);
  } finally {
    scratch.close();
  }
}

/** The image's own bytes, as they are when the first piece is asked for. */
export async function* exportImage(host: ImageHost): ExportPieces {
  const { engine, device } = host;
  if (engine.format === 'agentfs' || (engine.format === 'orbital' && !engine.readOnly)) {
    const copy = engine.format === 'orbital' ? host.orbital.freeze() : await copyDatabase(host);
    try {
      return yield* piecesOfBytes(copy);
    } finally {
      copy.close();
    }
  }
  if (!engine.readOnly) await host.line.run(() => Promise.resolve(flushImage(host)));
  const { commits } = host;
  for (const piece of piecesOfBytes(device)) {
    if (host.commits !== commits) {
      throw new OffshootError('ECONFLICT', 'The image changed while it was exported. Try again.');
    }
    yield piece;
  }
}

/** In TCOW a flush may add a layer. */
export function flushImage(host: ImageHost): void {
  const { size } = host.device;
  host.engine.flush();
  if (host.device.size !== size) host.changed('versions');
  host.publish();
}

async function copyDatabase(host: ImageHost): Promise<ByteSource & { close(): void }> {
  const scratch = await openScratch(host.platform);
  try {
    host.agentFs.copyTo(scratch);
    return scratch;
  } catch (error) {
    scratch.close();
    throw error;
  }
}
