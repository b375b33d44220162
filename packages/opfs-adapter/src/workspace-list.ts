import { attempt } from './browser-error.ts';
import { catalogue, type WorkspaceEntry } from './catalogue.ts';
import { filesUnder } from './directories.ts';
import type { LockOptions } from './web-lock.ts';
import { LABEL, WorkspaceFolder } from './workspace-folder.ts';

/** This site's workspaces, open or not, oldest first. */
export function listWorkspaces(): Promise<WorkspaceEntry[]> {
  return attempt('list the workspaces', async () => {
    const entries = await Promise.all((await WorkspaceFolder.all()).map(describe));
    return entries.filter((entry) => !!entry).sort((a, b) => a.createdAt - b.createdAt);
  });
}

/** Deletes a workspace, whole or not at all. An open one is `ELOCKED`; a missing one is no error. */
export function deleteWorkspace(name: string, { lockTimeoutMs }: LockOptions = {}): Promise<void> {
  return attempt(`delete the workspace ${JSON.stringify(name)}`, async () => {
    const folder = await WorkspaceFolder.named(name);
    const release = await folder.lock(name, lockTimeoutMs);
    await folder.delete().finally(release);
  });
}

async function describe(folder: WorkspaceFolder): Promise<WorkspaceEntry | undefined> {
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
): Promise<Omit<WorkspaceEntry, 'sizeBytes'> | undefined> {
  const file = await (await directory.getFileHandle(LABEL)).getFile();
  const { name, createdAt } = JSON.parse(await file.text()) as Partial<WorkspaceEntry>;
  return typeof name === 'string' && typeof createdAt === 'number'
    ? { name, createdAt }
    : undefined;
}

async function measure(directory: FileSystemDirectoryHandle): Promise<number> {
  const files = await Promise.all((await filesUnder(directory)).map((f) => f.handle.getFile()));
  return files.reduce((sum, file) => sum + file.size, 0);
}
