import './compare-view.css';
import type { VNode } from 'preact';
import { amendRoute, goTo, route } from '../app/navigation.ts';
import { titleOf } from '../contexts/titles.ts';
import { Button, Segments } from '../ui/button.tsx';
import { count } from '../ui/format.ts';
import { onDemand } from '../ui/on-demand.tsx';
import { useAsync } from '../ui/use-async.ts';
import { useShortcuts } from '../ui/use-shortcuts.ts';
import type { BranchProps } from './context-view.tsx';
import { readLine, type Line } from './line.ts';
import { showPayload } from './payload-dialog.tsx';
import { TurnList } from './turn-list.tsx';
import { TurnRow } from './turn-row.tsx';
import { summarise } from './turn-summary.ts';
import { Unreadable } from './unreadable.tsx';

const BranchDiff = onDemand(async () => (await import('../turn-files/branch-diff.tsx')).BranchDiff);
const VIEWS = [
  [false, 'Turns'],
  [true, 'Files'],
] as const;

/** Two branches side by side, from where they part. */
export function CompareView({
  session,
  contextId,
  tipId,
  otherId,
}: BranchProps & { otherId: number }): VNode {
  const { workspace } = session;
  const { value, error } = useAsync(async () => {
    const [left, right] = await Promise.all([
      readLine(session, contextId, tipId),
      readLine(session, otherId),
    ]);
    const ancestor =
      left.lastId && right.lastId
        ? await workspace.commonAncestor(left.lastId, right.lastId)
        : undefined;
    return { left, right, lastShared: ancestor && (await workspace.turn(ancestor.id)) };
  }, [session, contextId, tipId, otherId, session.revisions.turns.value]);
  const end = (): void => amendRoute({ compare: undefined });
  const showsFiles = route.value.files !== undefined;
  const showFiles = (show: boolean): void =>
    amendRoute({ files: show ? 'changes' : undefined }, 'replace');
  useShortcuts({ Escape: end, c: end, d: () => showFiles(!showsFiles) });
  if (!value) return <Unreadable error={error} />;

  const { left, right, lastShared } = value;
  const shared = lastShared ? lastShared.depth + 1 : 0;
  return (
    <main class="main-pane">
      <header class="bar context-bar">
        <h2 class="compare-title">
          {lastShared ? `They part after turn ${shared}` : 'They share no turns'}
        </h2>
        <span class="muted truncate">{lastShared && `“${summarise(lastShared).text}”`}</span>
        <span class="push-right" />
        <Segments label="Compare" options={VIEWS} value={showsFiles} onChange={showFiles} />
        <Button look="quiet" icon="close" label="End the comparison" shortcut="Esc" onClick={end}>
          Close
        </Button>
      </header>
      {showsFiles ? (
        <BranchDiff left={left} right={right} />
      ) : (
        <div key={`${left.lastId} ${right.lastId}`} class="compare">
          <Side line={left} other={right} shared={shared} />
          <Side line={right} other={left} shared={shared} />
        </div>
      )}
    </main>
  );
}

function Side({ line, other, shared }: { line: Line; other: Line; shared: number }): VNode {
  const title = titleOf(line.info);
  const hashAt = (depth: number): string | undefined => {
    const turn = other.turns.peek(depth);
    return turn instanceof Error ? undefined : turn?.hash;
  };
  return (
    <section class="main-pane">
      <header class="bar context-bar">
        <span class="muted">#{line.info.id}</span>
        <h3 class="truncate" title={title}>
          {title}
        </h3>
        <span class="badge">{count(line.length - shared, 'own turn')}</span>
        <Button
          class="push-right"
          onClick={() => goTo(line.place)}
          label="Open"
          icon="right"
          look="quiet"
        />
      </header>
      {line.length === shared && <p class="pane-note">This branch ends where they part.</p>}
      <TurnList
        line={line}
        startDepth={shared}
        attributes={{ 'aria-label': title }}
        renderTurn={(turn) => (
          <TurnRow turn={turn} total={line.length}>
            {hashAt(turn.depth) === turn.hash && <span class="badge">Same on both sides</span>}
            <span class="turn-actions">
              <Button
                icon="code"
                label="Raw payload"
                onClick={() => showPayload(line.session, turn)}
              />
            </span>
          </TurnRow>
        )}
      />
    </section>
  );
}
