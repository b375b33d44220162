import { mkdir, open, readdir, stat } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { hasErrno } from './system-error.ts';

/** Makes the folder's entries durable. A file's own flush covers its bytes, but not its name. */
export async function flushFolder(path: string): Promise<void> {
  // Windows cannot flush a folder; NTFS journals its entries.
  if (process.platform === 'win32') return;
  try {
    const folder = await open(path, 'r');
    await folder.sync().finally(() => folder.close());
  } catch (error) {
    // Some file systems have no such call, and a parent folder may be closed to reading.
    if (!hasErrno(error, 'EINVAL', 'ENOTSUP', 'EACCES')) throw error;
  }
}

/** Flushes every folder above `path`, up to and with `top`. */
export async function flushFoldersAbove(path: string, top: string): Promise<void> {
  const folders: string[] = [];
  for (let at = path; at !== top && at !== dirname(at); at = dirname(at)) folders.push(dirname(at));
  await Promise.all(folders.map(flushFolder));
}

/** Makes a folder and its missing parents, durably. */
export async function makeFolder(path: string): Promise<void> {
  const firstMade = await mkdir(path, { recursive: true });
  if (firstMade !== undefined) await flushFoldersAbove(resolve(path), dirname(resolve(firstMade)));
}

/** What is at the path, following links. */
export async function kindOf(path: string): Promise<'folder' | 'file' | 'nothing'> {
  try {
    return (await stat(path)).isDirectory() ? 'folder' : 'file';
  } catch (error) {
    if (hasErrno(error, 'ENOENT', 'ENOTDIR')) return 'nothing';
    throw error;
  }
}

/** The files under a folder, as relative names with `/`. Links to folders are not followed. */
export async function* filesUnder(path: string, prefix = ''): AsyncGenerator<string> {
  for (const entry of await readdir(path, { withFileTypes: true })) {
    const child = join(path, entry.name);
    if (entry.isDirectory()) yield* filesUnder(child, `${prefix}${entry.name}/`);
    else if (entry.isFile() || (await kindOf(child)) === 'file') yield prefix + entry.name;
  }
}
