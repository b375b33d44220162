import './context-view.css';
import '../terminal/terminal.css';
import '../turn-files/turn-files.css';
import type { Turn } from 'offshoot';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { goTo, route } from '../app/navigation.ts';
import { titleOf } from '../contexts/titles.ts';
import { GraphPane } from '../graph/graph-pane.tsx';
import { useHighlight } from '../search/highlight.ts';
import { Button } from '../ui/button.tsx';
import { Notice, Screen } from '../ui/notice.tsx';
import { onDemand } from '../ui/on-demand.tsx';
import { attempt, toast } from '../ui/toasts.tsx';
import { useAsync } from '../ui/use-async.ts';
import { useShortcuts } from '../ui/use-shortcuts.ts';
import { isGraphCovered } from '../workspaces/panes.ts';
import type { Session } from '../workspaces/session.ts';
import { Pane } from '../workspaces/side-pane.tsx';
import { Composer } from './composer.tsx';
import { ContextBar } from './context-bar.tsx';
import { Drafts } from './drafts.tsx';
import { showEditor } from './edit-dialog.tsx';
import { collapse, expand, isExpanded } from './expansion.ts';
import { findTurn, readLine, type Line } from './line.ts';
import { showPayload } from './payload-dialog.tsx';
import { forkAt, rewindTo, stepToAlternative } from './turn-actions.ts';
import { TurnControls } from './turn-controls.tsx';
import { TurnList } from './turn-list.tsx';
import { TurnRow } from './turn-row.tsx';
import { Unreadable } from './unreadable.tsx';
import { useSelection } from './use-selection.ts';

const FilesPane = onDemand(async () => (await import('../turn-files/files-pane.tsx')).FilesPane);
const TerminalPane = onDemand(
  async () => (await import('../terminal/terminal-pane.tsx')).TerminalPane,
);

export interface BranchProps {
  session: Session;
  contextId: number;
  tipId?: number;
}

export function ContextView({ session, contextId, tipId }: BranchProps): VNode {
  const { value: line, error } = useAsync(
    () => readLine(session, contextId, tipId),
    [session, contextId, tipId, session.revisions.turns.value],
  );
  if (!line) return <Unreadable error={error} />;
  // Branches of one tree share the list, so that stepping between them keeps the scroll position.
  return <Conversation key={line.tree.after(0)[0]?.firstId ?? 'empty'} line={line} />;
}

function Conversation({ line }: { line: Line }): VNode {
  const { session, info } = line;
  const { turn: selectedId, search, files, terminal } = route.value;
  const selection = useSelection(line);
  const main = useRef<HTMLElement>(null);
  useHighlight(main, search);
  useLayoutEffect(() => {
    // The match may be in the folded part.
    if (search && selection.turn && !isExpanded(selection.turn)) expand(selection.turn);
  }, [selection.turn?.id]);
  useLayoutEffect(() => {
    document.title = `${titleOf(info)} · Offshoot`;
    return () => void (document.title = 'Offshoot');
  }, [info]);

  const onSelected = (act: (turn: Turn) => unknown) => (): void => {
    const id = route.peek().turn;
    if (id === undefined) toast('Select a turn first, with a click or with j and k.');
    else attempt(findTurn(line, id).then((turn) => turn && act(turn)));
  };
  useShortcuts({
    j: () => selection.moveBy(1, firstDepthInView(main.current)),
    k: () => selection.moveBy(-1, firstDepthInView(main.current)),
    f: onSelected((turn) => forkAt(line, turn)),
    w: onSelected((turn) => rewindTo(line, turn)),
    e: onSelected((turn) => showEditor(info, turn)),
    r: onSelected((turn) => showPayload(session, turn)),
    o: onSelected((turn) => (isExpanded(turn) ? collapse(turn) : expand(turn))),
    '[': onSelected((turn) => stepToAlternative(line, turn, -1)),
    ']': onSelected((turn) => stepToAlternative(line, turn, 1)),
  });

  return (
    <>
      <main ref={main} class="main-pane">
        <ContextBar line={line} moveTo={selection.moveTo} />
        {line.place.tip && (
          <Notice
            banner
            tone="warning"
            actions={
              <Button onClick={() => goTo({ context: info.id })}>Back to the context</Button>
            }
          >
            No context is on this branch. Adding a turn, or forking, makes one.
          </Notice>
        )}
        {line.length === 0 ? (
          <Screen icon="chat" title="No turns yet">
            <p>Write the first one below. No model is called.</p>
          </Screen>
        ) : (
          <TurnList
            line={line}
            target={selection.target}
            attributes={{ 'aria-label': 'Conversation' }}
            renderTurn={(turn) => (
              <TurnRow
                turn={turn}
                total={line.length}
                selected={turn.id === selectedId}
                onSelect={() => selection.point(turn)}
              >
                <TurnControls line={line} turn={turn} selected={turn.id === selectedId} />
              </TurnRow>
            )}
          />
        )}
        <Drafts line={line} />
        {terminal && (
          <section class="terminal" aria-label="Terminal">
            <TerminalPane line={line} />
          </section>
        )}
        <Composer line={line} />
      </main>
      {files && (
        <aside class="files-pane" aria-label="Files of the turn">
          <FilesPane line={line} turn={selection.turn} />
        </aside>
      )}
      {!isGraphCovered() && (
        <Pane pane="graph" label="Branches">
          <GraphPane line={line} selectedDepth={selection.turn?.depth} />
        </Pane>
      )}
    </>
  );
}

function firstDepthInView(main: HTMLElement | null): number {
  const top = main?.querySelector('[role=feed]')?.getBoundingClientRect().top ?? 0;
  const turns = [...(main?.querySelectorAll('article') ?? [])];
  return (
    Number(turns.find((turn) => turn.getBoundingClientRect().bottom > top + 1)?.ariaPosInSet ?? 1) -
    1
  );
}
