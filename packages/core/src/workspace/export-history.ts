import type { Steps, TaskOptions } from '../base/steps.ts';
import { applyChangesInSteps } from '../fs/apply-changes.ts';
import type { Loss } from '../fs/file-system.ts';
import type { History, ImageEngine } from '../fs/image.ts';
import { openScratch } from '../fs/platform.ts';
import { piecesOfBytes, type ExportPieces } from '../inspect/export-files.ts';
import { formatModule } from '../inspect/formats.ts';
import { findContext } from '../turns/lookup.ts';
import type { WorkspaceHost } from './host.ts';

/** A TCOW image with a layer, labelled `turn ID`, for each turn of a context that changed files. */
export async function* exportHistory(
  host: WorkspaceHost,
  task: TaskOptions,
  contextId: number,
): ExportPieces {
  const [firstId, ...laterIds] = turnsWithFiles(host, contextId);
  const tcow = await formatModule('tcow');
  const scratch = await openScratch(host.platform);
  try {
    const first = firstId === undefined ? undefined : host.files.value.at(firstId);
    const { losses } = await tcow.build(scratch, first, {
      ...task,
      label: first && `turn ${firstId}`,
    });
    const image = await tcow.open(scratch, { name: 'The history' });
    try {
      await host.run(addLayers(host, image, firstId ?? 0, laterIds, losses), task);
      yield { item: losses };
      yield* piecesOfBytes(scratch);
    } finally {
      image.close();
    }
  } finally {
    scratch.close();
  }
}

function turnsWithFiles({ store }: WorkspaceHost, contextId: number): number[] {
  const { tables } = store.engine.state;
  const { tree, roots } = tables;
  const ids: number[] = [];
  let row = roots.ownerOf(findContext(tables, contextId).head);
  for (; row > 0; row = roots.ownerOf(tree.parentOf(row))) ids.push(tree.idOf(row));
  return ids.reverse();
}

function* addLayers(
  host: WorkspaceHost,
  image: ImageEngine,
  firstId: number,
  laterIds: number[],
  losses: Loss[],
): Steps<void> {
  const files = host.files.value;
  for (const [done, turnId] of laterIds.entries()) {
    const changes = yield* files.diff(laterIds[done - 1] ?? firstId, turnId);
    if (changes.length === 0) continue;
    for (const loss of (yield* applyChangesInSteps(files.at(turnId), image, changes)).losses)
      losses.push(loss);
    (image.history as History).snapshot(`turn ${turnId}`);
    yield { phase: 'Writing layers', done, total: laterIds.length };
  }
}
