import type { FilesRef, Loss } from 'offshoot';
import { amendRoute } from '../app/navigation.ts';
import { titleOf } from '../contexts/titles.ts';
import { askForTurn } from '../conversation/turn-actions.ts';
import type { Line } from '../conversation/line.ts';
import { askToExport } from '../files/export-dialog.tsx';
import { showLosses } from '../files/losses.tsx';
import { blobOf, download } from '../ui/download.ts';
import type { MenuItem } from '../ui/menu.tsx';
import { runTask } from '../ui/tasks.tsx';
import { attempt } from '../ui/toasts.tsx';

const MAX_FILE_NAME_LENGTH = 60;

export function askSinceWhen(line: Line): void {
  askForTurn('Changes since a turn', line.length, async (depth) => {
    amendRoute({ since: (await line.turns.get(depth))?.id }, 'replace');
  });
}

export function exportActions({ session, context, info }: Line, ref: FilesRef): MenuItem[] {
  const name = titleOf(info).slice(0, MAX_FILE_NAME_LENGTH);
  const exportFiles = (): void =>
    askToExport({
      title: 'Export files',
      name,
      about: 'The files on show, as one image.',
      stream: (options) => session.workspace.exportFiles(ref, options),
    });
  const exportHistory = async (): Promise<void> => {
    const losses: Loss[] = [];
    const blob = await runTask(`Exporting the history of ${name}`, (task) =>
      blobOf(context.exportHistory({ ...task, onLoss: (loss) => losses.push(loss) })),
    );
    download(`${name}.tcow`, blob);
    showLosses(losses);
  };
  return [
    { text: 'These files…', icon: 'folder', run: exportFiles },
    {
      text: 'A layer for each turn',
      icon: 'layers',
      detail: '.tcow',
      run: () => attempt(exportHistory()),
    },
  ];
}
