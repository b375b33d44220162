import { OffshootError } from 'offshoot';
import {
  deleteWorkspace,
  importWorkspace,
  listWorkspaces,
  openWorkspace,
  type WorkspaceSource,
} from 'offshoot/opfs';
import { goToWorkspace, route } from '../app/navigation.ts';
import { blobOf, download } from '../ui/download.ts';
import { codeOf } from '../ui/error-code.ts';
import { messageOf } from '../ui/format.ts';
import { askForText, confirmFirst } from '../ui/prompts.tsx';
import { runTask } from '../ui/tasks.tsx';
import { toast } from '../ui/toasts.tsx';
import { connect, disconnect } from './connection.ts';
import { isRemote } from './remote.ts';
import { importRepairs } from './repairs.ts';
import type { Session } from './session.ts';

const DELETE_WAIT_MS = 1500;

async function takenNames(): Promise<Set<string>> {
  return new Set((await listWorkspaces()).map(({ name }) => name));
}

export function askForNewWorkspace(): void {
  askForText({
    title: 'New workspace',
    label: 'Name',
    action: 'Create',
    async run(name) {
      if (name === '') throw new Error('A workspace needs a name.');
      if (isRemote(name)) throw new Error('That is an address. Use “Connect to a server” for it.');
      if ((await takenNames()).has(name))
        throw new Error(`There is a workspace “${name}” already.`);
      await (await openWorkspace(name)).close();
      await showWorkspace(name);
    },
  });
}

/** Makes a workspace of an exported one or a CXDB folder, under a name that is free. */
export async function importStore(wanted: string, source: WorkspaceSource): Promise<void> {
  const taken = await takenNames();
  let name = wanted || 'imported';
  for (let copy = 2; taken.has(name); copy++) name = `${wanted} ${copy}`;
  try {
    const { repairs } = await runTask(`Importing ${wanted}`, (options) =>
      importWorkspace(name, source, options),
    );
    importRepairs.set(name, repairs);
  } catch (cause) {
    const message = `“${wanted}” was not imported.\n${messageOf(cause)}`;
    throw new OffshootError(codeOf(cause) ?? 'EIO', message, { cause });
  }
  toast(`Imported as the workspace “${name}”`);
  await showWorkspace(name);
}

export async function exportWorkspace({ name, workspace }: Session): Promise<void> {
  const tar = await runTask(`Exporting ${name}`, (options) => blobOf(workspace.export(options)));
  download(`${isRemote(name) ? 'workspace' : name}.tar`, tar);
}

export function askToDeleteWorkspace(name: string, onDeleted?: () => void): void {
  confirmFirst({
    title: 'Delete workspace',
    text: `“${name}” and all of its contexts will be erased from this browser. This cannot be undone.`,
    action: 'Delete workspace',
    async run() {
      const isShown = route.peek().workspace === name;
      if (isShown) await disconnect();
      await deleteWorkspace(name, { lockTimeoutMs: DELETE_WAIT_MS }).catch((error: unknown) => {
        if (isShown) void connect(name);
        throw error;
      });
      importRepairs.delete(name);
      toast(`Deleted the workspace “${name}”`);
      if (isShown) goToWorkspace(undefined, 'replace');
      onDeleted?.();
    },
  });
}

/** The URL may name it already, from a link that led nowhere. */
export async function showWorkspace(name: string): Promise<void> {
  if (route.peek().workspace === name) await connect(name);
  else goToWorkspace(name);
}
