// What is whole in a damaged workspace or image goes into a new one. The original stays.
import type { Problem } from 'offshoot';
import { listWorkspaces, recoverImage, recoverWorkspace } from 'offshoot/opfs';
import { droppedImages, freeName, showImage } from '../inspector/shelf.ts';
import { FormDialog, openDialog } from '../ui/dialog.tsx';
import { count } from '../ui/format.ts';
import { Problems } from '../ui/problems.tsx';
import { runTask } from '../ui/tasks.tsx';
import { goToWorkspace } from './navigation.ts';
import { untakenName } from './untaken-name.ts';

function showReport(saved: string, problems: Problem[], open: () => void): void {
  openDialog((close) => (
    <FormDialog
      title="Recovered"
      action="Open the copy"
      onSubmit={() => Promise.resolve(open())}
      onClose={close}
    >
      <p>{saved} The original stays as it is.</p>
      <Problems problems={problems} />
    </FormDialog>
  ));
}

export async function recoverStoredWorkspace(name: string): Promise<void> {
  const copy = untakenName(`${name} recovered`, await listWorkspaces());
  const { contexts, turns, problems } = await runTask(`Recovering ${name}`, (task) =>
    recoverWorkspace(name, copy, task),
  );
  const saved = `“${copy}” has ${count(contexts, 'context')} and ${count(turns, 'turn')}.`;
  showReport(saved, problems, () => goToWorkspace(copy));
}

export async function recoverShownImage(name: string, isDropped: boolean): Promise<void> {
  const dropped = isDropped ? droppedImages.peek().get(name) : undefined;
  const copy = await freeName(name.replace(/(?<=.)\.gz$/, '').replace(/(\.\w+)?$/, ' recovered$1'));
  const { files, problems } = await runTask(`Recovering ${name}`, (task) =>
    recoverImage(dropped?.file ?? name, copy, { ...task, wal: dropped?.wal }),
  );
  showReport(`“${copy}” has ${count(files, 'file')}.`, problems, () => showImage(copy));
}
