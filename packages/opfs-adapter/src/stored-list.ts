import { checkOptions } from '@offshoot/core/base/arguments.ts';
import { attempt } from './browser-error.ts';
import { catalogue, type StoredEntry } from './catalogue.ts';
import { filesUnder } from './directories.ts';
import { checkDuration } from './open-options.ts';
import { lockedError, placeOf, titleOf, type Kind, type Place } from './place.ts';
import { LABEL, StoredFolder } from './stored-folder.ts';
import { lockName } from './tab-locks.ts';
import { acquireLock, delay, LINGER_MS, type LockOptions, type Release } from './web-lock.ts';

const POLL_MS = 20;

/** This site's workspaces, open or not, oldest first. */
export function listWorkspaces(): Promise<StoredEntry[]> {
  return list('workspace');
}

/** This site's images, open or not, oldest first. */
export function listImages(): Promise<StoredEntry[]> {
  return list('image');
}

/** Deletes a workspace, whole or not at all. An open one is `ELOCKED`; a missing one is no error. */
export function deleteWorkspace(name: string, options?: LockOptions): Promise<void> {
  return remove('workspace', name, options);
}

/** Deletes an image, whole or not at all. An open one is `ELOCKED`; a missing one is no error. */
export function deleteImage(name: string, options?: LockOptions): Promise<void> {
  return remove('image', name, options);
}

function list(kind: Kind): Promise<StoredEntry[]> {
  return attempt(`list the ${kind}s`, async () => {
    const entries = await Promise.all((await StoredFolder.all(kind)).map(describe));
    return entries.filter((entry) => !!entry).sort((a, b) => a.createdAt - b.createdAt);
  });
}

async function remove(kind: Kind, name: string, options: LockOptions = {}): Promise<void> {
  const place = placeOf(kind, name);
  checkOptions(options);
  const { lockTimeoutMs = LINGER_MS } = options;
  checkDuration('`lockTimeoutMs`', lockTimeoutMs, 0);
  await attempt(`delete ${titleOf(place)}`, async () => {
    const folder = await StoredFolder.named(place);
    const deadline = performance.now() + lockTimeoutMs;
    const readmit = await shutOutUsers(place, deadline);
    try {
      const release = await folder.lock(place, Math.max(0, deadline - performance.now()));
      await folder.delete().finally(release);
    } finally {
      await readmit();
    }
  });
}

/** Polls, since a request that queued would hold up every tab that opens the place meanwhile. */
async function shutOutUsers(place: Place, deadline: number): Promise<Release> {
  for (; ; await delay(POLL_MS)) {
    const release = await acquireLock(lockName('users', place), 0);
    if (release) return release;
    if (performance.now() >= deadline) throw lockedError(place);
  }
}

async function describe(folder: StoredFolder): Promise<StoredEntry | undefined> {
  const directory = await folder.find();
  if (!directory) return folder.sweep().then(() => undefined);
  const [known, label, sizeBytes] = await Promise.all([
    catalogue.get(folder.path),
    readLabel(directory).catch(() => undefined),
    measure(directory).catch(() => undefined),
  ]);
  const identity = label ?? known;
  if (!identity) return undefined;
  const entry = { ...identity, sizeBytes: sizeBytes ?? known?.sizeBytes ?? 0 };
  if (JSON.stringify(entry) !== JSON.stringify(known)) await catalogue.set(folder.path, entry);
  return entry;
}

async function readLabel(
  directory: FileSystemDirectoryHandle,
): Promise<Omit<StoredEntry, 'sizeBytes'> | undefined> {
  const file = await (await directory.getFileHandle(LABEL)).getFile();
  const { name, createdAt } = JSON.parse(await file.text()) as Partial<StoredEntry>;
  return typeof name === 'string' && typeof createdAt === 'number'
    ? { name, createdAt }
    : undefined;
}

async function measure(directory: FileSystemDirectoryHandle): Promise<number> {
  const files = await Promise.all((await filesUnder(directory)).map((f) => f.handle.getFile()));
  return files.reduce((sum, file) => sum + file.size, 0);
}
