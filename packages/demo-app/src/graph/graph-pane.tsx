import './graph-pane.css';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { goTo } from '../app/navigation.ts';
import { titleOf } from '../contexts/titles.ts';
import type { Line } from '../conversation/line.ts';
import { summarise } from '../conversation/turn-summary.ts';
import { count, formatNumber } from '../ui/format.ts';
import { ListBox } from '../ui/list-box.tsx';
import { attempt } from '../ui/toasts.tsx';
import { useAsync } from '../ui/use-async.ts';
import { closeDrawer } from '../workspaces/panes.ts';
import { idsUpTo } from './ancestry.ts';
import { Lanes, ROW_HEIGHT } from './lanes.tsx';
import { layOut, type GraphRow } from './layout.ts';

/** The whole tree that the branch on show is in. */
export function GraphPane({ line, selectedDepth }: { line: Line; selectedDepth?: number }): VNode {
  const { tree, path } = line;
  const rows = useMemo(() => layOut(tree, path), [tree, path]);
  const leaves = tree.branches.filter(({ lastId }) => tree.after(lastId).length === 0).length;
  const selected = rows.findLastIndex((row) =>
    selectedDepth === undefined
      ? row.contextId === line.info.id
      : row.kind !== 'head' && path.has(row.branch) && row.depth <= selectedDepth,
  );
  return (
    <>
      <header class="bar">
        <h2>Branches</h2>
        <span class="badge">{formatNumber(leaves)}</span>
      </header>
      {rows.length === 0 && <p class="pane-note">The graph starts with the first turn.</p>}
      <ListBox
        label="Branch graph"
        items={rows}
        rowHeight={ROW_HEIGHT}
        selected={selected}
        renderItem={(row) =>
          row.kind === 'turn' ? (
            <TurnNode key={`${row.branch.firstId}-${row.depth}`} line={line} row={row} />
          ) : (
            <Label line={line} row={row} />
          )
        }
        onChoose={(row) => attempt(open(line, row))}
      />
    </>
  );
}

async function open(line: Line, row: GraphRow): Promise<void> {
  const turn = await turnIdOf(line, row);
  if (row.contextId) goTo({ context: row.contextId, turn });
  else if (line.path.has(row.branch)) goTo({ ...line.place, turn }, 'replace');
  else goTo({ ...line.tree.continuation(row.branch, line.info.id), turn });
  closeDrawer();
}

/** A fold stands for the first turn of its run. */
async function turnIdOf(
  { session, tree, info }: Line,
  { kind, branch, depth }: GraphRow,
): Promise<number> {
  if (depth === branch.firstDepth || kind === 'fold') return branch.firstId;
  if (depth === branch.lastDepth) return branch.lastId;
  const likely = [tree.continuation(branch, info.id).context, ...tree.contextIds];
  const [id] = await idsUpTo(
    session.workspace,
    likely,
    branch.lastId,
    branch.lastDepth - depth + 1,
  );
  return id ?? branch.lastId;
}

function TurnNode({ line, row }: { line: Line; row: GraphRow }): VNode {
  const { session } = line;
  const { value: summary, error } = useAsync(
    async () => summarise(await session.workspace.turn(await turnIdOf(line, row))),
    [session, session.revisions.patches.value],
  );
  return (
    <>
      <Lanes row={row} role={summary?.role} />
      <span class={line.path.has(row.branch) ? 'truncate' : 'truncate muted'} title={summary?.text}>
        {error === undefined ? summary?.text : 'Cannot be read'}
      </span>
      <small class="push-right muted">{formatNumber(row.depth + 1)}</small>
    </>
  );
}

function Label({ line, row }: { line: Line; row: GraphRow }): VNode {
  const { branch, contextId } = row;
  const info = line.session.contexts.value.find(({ id }) => id === contextId);
  return (
    <>
      <Lanes row={row} />
      {row.kind === 'fold' && (
        <span class="muted">{count(branch.lastDepth - branch.firstDepth - 1, 'more turn')}</span>
      )}
      {info && (
        <span
          class={`head-label truncate ${info.id === line.info.id ? 'current' : ''}`}
          title={titleOf(info)}
        >
          #{info.id} {titleOf(info)}
        </span>
      )}
    </>
  );
}
