import { mkdir, opendir, realpath } from 'node:fs/promises';
import { checkOptions } from '@offshoot/core/base/arguments.ts';
import { MIB } from '@offshoot/core/base/limits.ts';
import type { Steps } from '@offshoot/core/base/steps.ts';
import { readOnlyError } from '@offshoot/core/device/guarded-device.ts';
import { piecesOf } from '@offshoot/core/fs/content.ts';
import { DriverFileSystem } from '@offshoot/core/fs/driver-file-system.ts';
import type { ByteSource, FileSystem, WriteOptions } from '@offshoot/core/fs/file-system.ts';
import { FolderDriver } from './folder-file-system-driver.ts';
import { attempt } from './system-error.ts';

/** The options of `openFolder`. */
export interface FolderOptions {
  readOnly?: boolean;
  /** Makes the folder if it is missing. Defaults to false. */
  create?: boolean;
}

/**
 * A folder on disk as a `FileSystem`. The folder is its root, so no name and no symlink leads out
 * of it. Writes are in place and are not flushed. There is nothing to close.
 */
export function openFolder(path: string, options: FolderOptions = {}): Promise<FileSystem> {
  return attempt(`open the folder ${path}`, async () => {
    checkOptions(options);
    const { readOnly = false, create = false } = options;
    if (readOnly && create) throw readOnlyError(path);
    if (create) await mkdir(path, { recursive: true });
    await (await opendir(path)).close();
    return new FolderFileSystem(new FolderDriver(await realpath(path, 'buffer'), readOnly));
  });
}

class FolderFileSystem extends DriverFileSystem {
  override *writeInSteps(
    path: string,
    content: ByteSource,
    options: WriteOptions = {},
  ): Steps<void> {
    const isNew = !this.exists(path);
    // The owner must be able to write until the last piece, and nobody else to read too early.
    const { mode } = options;
    this.appendFile(path, '', { ...options, mode: mode === undefined ? mode : 0o600 });
    let done = 0;
    try {
      for (const piece of piecesOf(content, MIB)) {
        this.write(path, piece, done);
        done += piece.length;
        if (done < content.size) yield { phase: 'Writing', done, total: content.size };
      }
    } finally {
      if (isNew && done < content.size) this.rm(path, { force: true });
    }
    this.truncate(path, done);
    this.setMetadata(this.realpath(path), { ...options, mode: isNew ? mode : undefined });
  }
}
