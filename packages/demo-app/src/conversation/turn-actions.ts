import type { Context, Turn } from 'offshoot';
import { goTo } from '../app/navigation.ts';
import { branchTitle } from '../contexts/titles.ts';
import { count, formatNumber } from '../ui/format.ts';
import { askForText, confirmFirst } from '../ui/prompts.tsx';
import { toast } from '../ui/toasts.tsx';
import type { Line } from './line.ts';

export async function forkAt({ session, info }: Line, turn: Turn): Promise<void> {
  const fork = await session.workspace.fork(turn.id, { title: branchTitle('Fork', info, turn) });
  goTo({ context: fork.id, turn: turn.id });
  toast(`Forked at turn ${turn.depth + 1}. What you add now goes on the new branch.`);
}

/** The context to append to. A branch without one gets one. */
export async function writableContext({
  session: { workspace },
  place,
  info,
  context,
}: Line): Promise<Context> {
  if (!place.tip) return context;
  const last = await workspace.turn(place.tip, { values: false });
  return workspace.fork(last.id, { title: branchTitle('Fork', info, last) });
}

/** Rewinding keeps every turn, so it asks first only if it would discard changes to the files. */
export async function rewindTo({ context }: Line, turn: Turn): Promise<void> {
  const run = async (): Promise<void> => {
    await context.rewind(turn.id);
    goTo({ context: context.id, turn: turn.id });
    toast(
      `The context and its files are at turn ${turn.depth + 1}. The turns it left are in the graph.`,
    );
  };
  const { length } = await context.changes();
  if (length === 0) return run();
  confirmFirst({
    title: 'Rewind',
    text: `${count(length, 'change')} to the files since the last turn will be lost.`,
    action: 'Rewind',
    run,
  });
}

export function askForTurn(title: string, length: number, use: (depth: number) => unknown): void {
  if (length === 0) return;
  askForText({
    title,
    label: `Number, from 1 to ${formatNumber(length)}`,
    action: 'Go',
    async run(text) {
      const number = Number(text.replaceAll(',', ''));
      if (!Number.isInteger(number) || number < 1 || number > length)
        throw new Error(`There is no turn ${text} here.`);
      await use(number - 1);
    },
  });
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
