import { importConversations } from '../contexts/import-conversations.ts';
import { pickFiles, type IncomingFile } from '../ui/incoming-files.ts';
import { attempt, dismissFailures } from '../ui/toasts.tsx';
import { whenOpen } from '../workspaces/connection.ts';
import { importStore } from '../workspaces/workspace-actions.ts';
import { view } from './navigation.ts';
import { sortFiles } from './sort-files.ts';

/** Sends each dropped or picked thing to the view that takes it. */
export async function openFiles(files: IncomingFile[]): Promise<void> {
  dismissFailures();
  if (files.length === 0) throw new Error('There are no files to open.');
  const { stores, conversations, ...rest } = await sortFiles(files, view.peek() === 'image');
  if (conversations.length > 0) await importConversations(await whenOpen(), conversations);
  for (const { name, source } of stores) await importStore(name, source);
  if (Object.values(rest).every((list) => list.length === 0)) return;
  const { inspectFiles } = await import('../inspector/inspect-files.ts');
  inspectFiles(rest);
}

export function pickAndOpen(what: 'files' | 'folder'): void {
  attempt(pickFiles(what).then((files) => (files.length > 0 ? openFiles(files) : undefined)));
}
