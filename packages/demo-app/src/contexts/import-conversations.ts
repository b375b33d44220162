import type { ContextInfo } from 'offshoot';
import { goTo, route } from '../app/navigation.ts';
import { codeOf } from '../ui/error-code.ts';
import { count } from '../ui/format.ts';
import { runTask } from '../ui/tasks.tsx';
import { reportFailure, toast } from '../ui/toasts.tsx';
import type { Session } from '../workspaces/session.ts';

/** Imports each file whole or not at all. One that is refused does not hold up the rest. */
export async function importConversations(session: Session, files: readonly File[]): Promise<void> {
  const imports: ContextInfo[][] = [];
  for (const file of files) {
    try {
      imports.push(
        await runTask(`Importing ${file.name}`, (options) =>
          session.workspace.importConversations(file, options),
        ),
      );
    } catch (error) {
      reportFailure(error);
      if (['ECANCELED', 'ECLOSED', 'ENOSPC'].includes(codeOf(error) ?? '')) break;
    }
  }
  if (imports.length === 0) return;
  const contexts = imports.flat();
  const from = files.length === 1 ? files[0]?.name : count(imports.length, 'file');
  toast(`Imported ${count(contexts.length, 'context')} from ${from ?? ''}`);
  const newest = contexts.at(-1);
  if (newest && route.peek().workspace === session.name) goTo({ context: newest.id });
}
