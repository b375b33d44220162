import { OffshootError } from '@offshoot/core/base/errors.ts';
import { ifMissing } from './browser-error.ts';

/** The one directory of the site's OPFS that Offshoot uses. */
export const TOP = 'offshoot';

export function noOpfs(cause?: unknown): OffshootError {
  return new OffshootError(
    'ENOTSUP',
    'This browser offers no private file system (OPFS) here. Leave private browsing, serve the ' +
      "page over HTTPS or from localhost, or open the workspace with { fallback: 'memory' }.",
    { cause },
  );
}

export async function opfsRoot(): Promise<FileSystemDirectoryHandle> {
  try {
    if (!('locks' in navigator)) throw new Error('Web Locks are missing.');
    return await navigator.storage.getDirectory();
  } catch (cause) {
    // The call is absent on insecure pages, and fails in private windows of Firefox and Safari.
    throw noOpfs(cause);
  }
}

/** The files under a directory, with relative names that hold `/`. */
export async function filesUnder(
  directory: FileSystemDirectoryHandle,
  prefix = '',
): Promise<{ name: string; handle: FileSystemFileHandle }[]> {
  const found = await Promise.all(
    (await entriesOf(directory)).map(async (handle) =>
      handle.kind === 'file'
        ? [{ name: prefix + handle.name, handle }]
        : ((await filesUnder(handle, `${prefix}${handle.name}/`).catch(ifMissing)) ?? []),
    ),
  );
  return found.flat();
}

export async function entriesOf(
  directory: FileSystemDirectoryHandle,
): Promise<(FileSystemFileHandle | FileSystemDirectoryHandle)[]> {
  const entries = [];
  for await (const entry of directory.values()) entries.push(entry);
  return entries;
}
