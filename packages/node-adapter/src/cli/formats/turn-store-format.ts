import type { StoreInfo } from '@offshoot/core/turns/types.ts';
import { recoverWorkspace, verifyWorkspace } from '@offshoot/core/workspace/salvage.ts';
import { noneOf } from '../command.ts';
import { withStoreVolume, withWorkspace } from '../open-store.ts';
import { isVacant, occupied, withNewVolume } from '../store-folder.ts';
import type { Terminal } from '../terminal.ts';
import { columns, counted, formatSize, sizeChange } from '../wording.ts';
import type { Format } from './format.ts';

/** The rest of `StoreInfo` describes the open store in this process, not its files. */
type Summary = Omit<StoreInfo, 'cache' | 'readOnly' | 'durability' | 'compression'>;

export const turnStoreFormat = (path: string, terminal: Terminal): Format => ({
  async info() {
    const { cache, readOnly, durability, compression, persistent, ...json } = await withWorkspace(
      path,
      'read',
      terminal,
      (workspace) => workspace.info(),
    );
    return { json, lines: describe(json) };
  },

  verify(given) {
    noneOf(given, ['fix-missing'], 'is for TCOW images alone');
    return withStoreVolume(path, 'read', terminal, (volume) =>
      verifyWorkspace(volume, terminal.task),
    );
  },

  async recover(out) {
    if (!(await isVacant(out))) throw occupied(out);
    const json = await withStoreVolume(path, 'read', terminal, (from) =>
      withNewVolume(out, (to) => recoverWorkspace(from, to, terminal.task)),
    );
    const saved = `${counted(json.contexts, 'context')} and ${counted(json.turns, 'turn')}`;
    return { json, lines: [`Recovered ${saved} into ${out}.`] };
  },

  async compact(given) {
    noneOf(given, ['output', 'dry-run'], 'is for images alone');
    const { signal, onProgress } = terminal.task;
    const dropLeftBranches = given['drop-left-branches'] === true;
    const json = await withWorkspace(path, 'write', terminal, (workspace) =>
      workspace.compact({ dropLeftBranches, signal, onProgress }),
    );
    const removed = `${counted(json.removedTurns, 'turn')} and ${counted(json.removedBlobs, 'payload')}`;
    return { json, lines: [`Removed ${removed}: ${sizeChange(json)}.`] };
  },
});

function describe(info: Summary): string[] {
  const unreachable =
    info.unreachableTurns > 0 ? ` (${info.unreachableTurns} that compact would remove)` : '';
  return columns([
    ['Format', info.format],
    ['Contexts', String(info.contexts)],
    ['Turns', `${info.turns}${unreachable}`],
    ['Blobs', String(info.blobs)],
    ['Payloads', formatSize(info.payloadBytes)],
    ['  deduplicated', formatSize(info.uniqueBytes)],
    ['  compressed', formatSize(info.storedBytes)],
    ['On disk', formatSize(info.fileBytes)],
  ]);
}
