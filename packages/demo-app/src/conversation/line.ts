import type { Branch, Context, ContextInfo, Turn, Workspace } from 'offshoot';
import { idsUpTo } from '../graph/ancestry.ts';
import { Tree } from '../graph/tree.ts';
import type { Session } from '../workspaces/session.ts';
import { TurnPages, type ReadRange } from './turn-pages.ts';

/** With tombstones listed, a turn's place in a page is its depth. */
const ALL = { tombstones: true };

/** The branch on show, as it was when it was read: a context's history, or a branch that it left. */
export interface Line {
  session: Session;
  context: Context;
  info: ContextInfo;
  /** `tip` is there only if the branch does not end at the context's head. */
  place: { context: number; tip?: number };
  /** 0 for an empty context. */
  lastId: number;
  length: number;
  tree: Tree;
  /** The runs of the tree that this branch goes through. */
  path: Set<Branch>;
  turns: TurnPages;
}

export async function readLine(session: Session, contextId: number, tipId?: number): Promise<Line> {
  const { workspace } = session;
  const context = await workspace.context(contextId);
  const info = await context.info();
  const tip = tipId && tipId !== info.headId ? await workspace.turn(tipId) : undefined;
  const lastId = tip?.id ?? info.headId;
  const tree = new Tree(lastId === 0 ? [] : await workspace.branches(lastId));
  const read: ReadRange = tip
    ? await readerUpTo(workspace, [contextId, ...tree.contextIds], tip)
    : (start, limit) => context.range(start, limit, ALL);
  return {
    session,
    context,
    info,
    place: { context: contextId, tip: tip?.id },
    lastId,
    length: tip ? tip.depth + 1 : info.length,
    tree,
    path: tree.pathTo(lastId),
    turns: new TurnPages(read),
  };
}

/** The turn with this id, if it is on the line. */
export async function findTurn(line: Line, id: number): Promise<Turn | undefined> {
  const { depth } = await line.session.workspace.turn(id, { values: false });
  const turn = depth < line.length ? await line.turns.get(depth) : undefined;
  return turn?.id === id ? turn : undefined;
}

/** Only a head can be read by depth, so a branch without one is walked once for its ids. */
async function readerUpTo(
  workspace: Workspace,
  contextIds: number[],
  tip: Turn,
): Promise<ReadRange> {
  const ids = await idsUpTo(workspace, contextIds, tip.id, tip.depth + 1);
  return (start, limit) =>
    Promise.all(ids.slice(start, start + limit).map((id) => workspace.turn(id)));
}
