import { amendRoute, goTo } from '../app/navigation.ts';
import { showLosses } from '../files/losses.tsx';
import { blobOf } from '../ui/download.ts';
import { runTask } from '../ui/tasks.tsx';
import { whenOpen } from '../workspaces/connection.ts';
import type { ImageSession } from './image-session.ts';

/** Makes a context whose first turn has the files on show. */
export async function startContextFrom(
  session: ImageSession,
  versionId: number | undefined,
): Promise<void> {
  const { name, image, dropped } = session;
  const { workspace } = await whenOpen();
  const origin =
    versionId === undefined ? name : `${name}, ${session.versionName(versionId).toLowerCase()}`;
  const context = await workspace.createContext({ title: origin });
  try {
    const { losses } = await runTask(`Copying the files of ${name}`, async (task) =>
      dropped && versionId === undefined
        ? context.importFiles(dropped.file, { ...task, wal: dropped.wal })
        : context.importFiles(
            await blobOf(image.export({ ...task, format: 'tar', versionId })),
            task,
          ),
    );
    const turn = await context.append({
      role: 'system',
      content: `The files come from ${origin}.`,
    });
    goTo({ context: context.id, turn: turn.id });
    amendRoute({ files: 'tree', path: undefined }, 'replace');
    showLosses(losses);
  } catch (error) {
    await context.delete();
    throw error;
  }
}
