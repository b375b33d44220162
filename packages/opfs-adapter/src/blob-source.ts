import { checkOptions, invalid } from '@offshoot/core/base/arguments.ts';
import { OffshootError } from '@offshoot/core/base/errors.ts';
import { isBytes } from '@offshoot/core/base/plain-value.ts';
import type { FolderFile, SourceOptions } from '@offshoot/core/inspect/api.ts';
import type { ImageSource } from './worker-messages.ts';

/** Blobs cross to a worker without being copied. `what` is the subject of the error. */
export function asBlob(what: string, source: unknown): Blob {
  if (source instanceof Blob) return source;
  if (isBytes(source)) return new Blob([source as Uint8Array<ArrayBuffer>]);
  throw invalid(what, 'a Blob or a Uint8Array', source);
}

export function asBlobs(what: string, source: unknown): Blob | readonly FolderFile[] {
  if (source instanceof Blob || isBytes(source)) return asBlob(what, source);
  if (Array.isArray(source) && source.every(isFolderFile)) {
    return source.map(({ path, file }) => ({ path, file }));
  }
  throw new OffshootError(
    'EINVAL',
    `${what} must be a Blob, a Uint8Array, or an array of { path, file }.`,
  );
}

function isFolderFile(entry: Partial<FolderFile> | undefined): entry is FolderFile {
  return typeof entry?.path === 'string' && entry.file instanceof Blob;
}

export function sourceOf(source: unknown, options: SourceOptions): ImageSource {
  checkOptions(options);
  const wal = options.wal === undefined ? undefined : asBlob('`wal`', options.wal);
  return { source: asBlob('An image', source), wal };
}
