import type { Steps } from '@offshoot/core/base/steps.ts';
import { contentOf } from '@offshoot/core/fs/content.ts';
import type { FileSystem } from '@offshoot/core/fs/file-system.ts';
import type { WalkEntry } from '@offshoot/core/fs/walk.ts';
import { fromSystemError } from '../../system-error.ts';
import type { OutputFolder } from './output-folder.ts';

export interface PlacedEntry extends WalkEntry {
  /** Its path in the folder. */
  to: string;
}

export interface ExtractReport {
  /** The entries that were written, apart from directories. */
  files: number;
  bytes: number;
  /** Those that could not be read, and those that could not be written. */
  damaged: number;
  failed: number;
}

/** Writes entries into a folder. One that fails is named, and does not stop the others. */
export function* extract(
  files: FileSystem,
  entries: readonly PlacedEntry[],
  folder: OutputFolder,
  warn: (message: string) => void,
): Steps<ExtractReport> {
  const report = { files: 0, bytes: 0, damaged: 0, failed: 0 };
  const { modes, times } = files.capabilities;
  const linked = new Map<number, string>();
  const total = entries.reduce((sum, { stat }) => sum + stat.size, 0);
  for (const { path, stat, to } of entries) {
    const { type, size, ino } = stat;
    const attributes = {
      ...(modes && { mode: stat.mode }),
      ...(times && { mtimeMs: stat.mtimeMs }),
    };
    try {
      if (type === 'directory') folder.addDirectory(to, attributes);
      else if (type === 'symlink') folder.addSymlink(to, files.readlink(path), attributes);
      else if (type !== 'file') warn(`${path} is a ${type}, and is left out.`);
      else {
        const first = stat.nlink > 1 ? linked.get(ino) : undefined;
        if (first === undefined || !folder.addLink(to, first)) {
          for (const length of folder.addFile(to, contentOf(files, path, size), attributes)) {
            yield { phase: 'Extracting', done: (report.bytes += length), total };
          }
        }
        if (stat.nlink > 1) linked.set(ino, to);
      }
      if (type === 'file' || type === 'symlink') report.files++;
    } catch (cause) {
      const error = fromSystemError(cause, 'write it');
      if (error.code === 'ENOSPC') throw error;
      report[error.code === 'ECORRUPT' ? 'damaged' : 'failed']++;
      warn(`${path} is left out: ${error.message}`);
    }
    yield { phase: 'Extracting', done: report.bytes, total };
  }
  folder.finish();
  return report;
}
