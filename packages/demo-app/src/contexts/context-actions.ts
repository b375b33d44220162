import type { ContextInfo } from 'offshoot';
import { goTo } from '../app/navigation.ts';
import { startTypingIn } from '../conversation/composer.tsx';
import { blobOf, download } from '../ui/download.ts';
import { askForText, confirmFirst } from '../ui/prompts.tsx';
import { runTask } from '../ui/tasks.tsx';
import { toast } from '../ui/toasts.tsx';
import { whenOpen } from '../workspaces/connection.ts';
import { closeDrawer } from '../workspaces/panes.ts';
import type { Session } from '../workspaces/session.ts';
import { titleOf } from './titles.ts';

const MAX_FILE_NAME_LENGTH = 60;

export async function createContext({ workspace }: Session): Promise<void> {
  const { id } = await workspace.createContext();
  startTypingIn(id);
  goTo({ context: id });
  closeDrawer();
}

export function askToRename(info: ContextInfo): void {
  askForText({
    title: 'Rename context',
    label: 'Title',
    initial: titleOf(info),
    action: 'Rename',
    run: async (title) => (await (await whenOpen()).workspace.context(info.id)).rename(title),
  });
}

export function askToDelete(info: ContextInfo): void {
  confirmFirst({
    title: 'Delete context',
    text: `“${titleOf(info)}” will be deleted. Turns that other contexts share stay, and the rest are erased from the disk when you compact, under Storage.`,
    action: 'Delete context',
    async run() {
      const session = await whenOpen();
      const position = session.contexts.peek().findIndex(({ id }) => id === info.id);
      await (await session.workspace.context(info.id)).delete();
      await session.refresh();
      const rest = session.contexts.peek();
      goTo({ context: (rest[position] ?? rest.at(-1))?.id }, 'replace');
      toast('Deleted the context');
    },
  });
}

export async function exportContext({ workspace }: Session, info: ContextInfo): Promise<void> {
  const context = await workspace.context(info.id);
  const title = titleOf(info);
  const json = await runTask(`Exporting ${title}`, (options) => blobOf(context.export(options)));
  download(`${title.slice(0, MAX_FILE_NAME_LENGTH)}.json`, json);
}
