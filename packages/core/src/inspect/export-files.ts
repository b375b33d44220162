import { MIB } from '../base/limits.ts';
import type { Progress, TaskOptions } from '../base/steps.ts';
import { readRange } from '../device/device.ts';
import type { ByteSource, FileSystem, Loss } from '../fs/file-system.ts';
import { openScratch, type Platform } from '../fs/platform.ts';
import { subtree } from '../fs/subtree.ts';
import { writeTreeTar } from '../fs/write-tree-tar.ts';
import type { ExportFilesOptions } from './api.ts';
import { formatModule } from './formats.ts';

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
    yield { item, progress: { phase: 'Exporting', done: done + item.length, total } };
  }
}

/**
 * A tar streams as it is made. The other formats are built in a scratch file first. `checkUnchanged`
 * is asked after each stretch of reading, and after a failure, which a change may have caused.
 */
export async function* exportFiles(
  files: FileSystem,
  platform: Platform,
  { format = 'tar', path = '/', label }: ExportChoice,
  task: TaskOptions,
  checkUnchanged: () => void,
): ExportPieces {
  if (format === 'tar') {
    const losses: Loss[] = [];
    try {
      for (const item of writeTreeTar(files, { path, onLoss: (loss) => losses.push(loss) })) {
        checkUnchanged();
        yield { item };
      }
    } catch (error) {
      checkUnchanged();
      throw error;
    }
    yield { item: losses };
    return;
  }
  const module = await formatModule(format);
  const scratch = await openScratch(platform);
  try {
    const { losses } = await module
      .build(scratch, subtree(files, path), { ...task, label })
      .finally(checkUnchanged);
    yield { item: losses };
    yield* piecesOfBytes(scratch);
  } finally {
    scratch.close();
  }
}
