import { importConversations } from '../contexts/import-conversations.ts';
import { pickFiles, type IncomingFile } from '../ui/incoming-files.ts';
import { attempt } from '../ui/toasts.tsx';
import { whenOpen } from '../workspaces/connection.ts';
import { importStore } from '../workspaces/workspace-actions.ts';
import { sortFiles } from './sort-files.ts';

/** Sends each dropped or picked thing to the view that takes it. */
export async function openFiles(files: IncomingFile[]): Promise<void> {
  const { stores, conversations } = await sortFiles(files);
  if (stores.length + conversations.length === 0) throw new Error('There are no files to open.');
  if (conversations.length > 0) await importConversations(await whenOpen(), conversations);
  for (const { name, source } of stores) await importStore(name, source);
}

export function pickAndOpen(what: 'files' | 'folder'): void {
  attempt(pickFiles(what).then((files) => (files.length > 0 ? openFiles(files) : undefined)));
}
