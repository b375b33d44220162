import type { Turn } from 'offshoot';
import { goTo } from '../app/navigation.ts';
import { branchTitle } from '../contexts/titles.ts';
import { toast } from '../ui/toasts.tsx';
import type { Line } from './line.ts';

export async function forkAt({ session, info }: Line, turn: Turn): Promise<void> {
  const fork = await session.workspace.fork(turn.id, { title: branchTitle('Fork', info, turn) });
  goTo({ context: fork.id, turn: turn.id });
  toast(`Forked at turn ${turn.depth + 1}. What you add now goes on the new branch.`);
}

/** Where a turn is among its alternatives, from 0, and how many they are. */
export function alternativesOf({ tree }: Line, turn: Turn): { position: number; total: number } {
  const runs = tree.after(turn.parentId);
  const position = runs.findIndex(({ firstId }) => firstId === turn.id);
  return position < 0 ? { position: 0, total: 1 } : { position, total: runs.length };
}

export function stepToAlternative(line: Line, turn: Turn, step: number): void {
  const { position, total } = alternativesOf(line, turn);
  const run = line.tree.after(turn.parentId).at((position + step) % total);
  if (run && total > 1) goTo({ ...line.tree.continuation(run, line.info.id), turn: run.firstId });
}

export async function hideTurn({ session }: Line, turn: Turn): Promise<void> {
  await session.workspace.tombstone(turn.id);
  toast(`Turn ${turn.depth + 1} is hidden in every context that has it`);
}

/** Patches a hidden turn with the payload that it last had. */
export async function restoreTurn({ session: { workspace } }: Line, { id }: Turn): Promise<void> {
  const asOf = (await workspace.patches(id)).findLast(({ hash }) => hash)?.seq ?? 0;
  const { hash, codec } = await workspace.turn(id, { asOf, values: false });
  await workspace.patch(id, await workspace.blob(hash), { codec });
}
