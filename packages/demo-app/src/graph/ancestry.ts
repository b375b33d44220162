import type { Context, Workspace } from 'offshoot';
import { codeOf } from '../ui/error-code.ts';

const PAGE_TURNS = 4096;
const IDS_ONLY = { tombstones: true, values: false };

/** The ids of the `amount` turns that end with this one, oldest first. */
export async function idsUpTo(
  workspace: Workspace,
  likelyContextIds: readonly number[],
  turnId: number,
  amount: number,
): Promise<number[]> {
  const keeper = await keeperOf(workspace, likelyContextIds, turnId);
  const ids = [turnId];
  while (ids.length < amount) {
    const oldest = ids.at(-1) ?? turnId;
    // Only a context that keeps the turn can page back from it.
    const page = keeper
      ? (await keeper.before(oldest, Math.min(PAGE_TURNS, amount - ids.length), IDS_ONLY)).map(
          ({ id }) => id,
        )
      : [(await workspace.turn(oldest, IDS_ONLY)).parentId];
    if (!page[0]) break;
    ids.push(...page.reverse());
  }
  return ids.reverse();
}

/** The first of these contexts that has the turn, in its history or on a branch that it left. */
async function keeperOf(
  workspace: Workspace,
  contextIds: readonly number[],
  turnId: number,
): Promise<Context | undefined> {
  for (const id of contextIds) {
    try {
      const context = await workspace.context(id);
      await context.before(turnId, 1, IDS_ONLY);
      return context;
    } catch (error) {
      if (codeOf(error) !== 'ENOENT') throw error;
    }
  }
  return undefined;
}
