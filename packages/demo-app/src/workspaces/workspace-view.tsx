import './workspace-view.css';
import type { VNode } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { amendRoute, goTo, route } from '../app/navigation.ts';
import { TopBar } from '../app/top-bar.tsx';
import { createContext } from '../contexts/context-actions.ts';
import { ContextsPane } from '../contexts/contexts-pane.tsx';
import { CompareView } from '../conversation/compare-view.tsx';
import { ContextView } from '../conversation/context-view.tsx';
import { Welcome } from '../example/welcome.tsx';
import { SearchField } from '../search/search-field.tsx';
import { Button } from '../ui/button.tsx';
import { attempt } from '../ui/toasts.tsx';
import { useShortcuts } from '../ui/use-shortcuts.ts';
import { Banners } from './banners.tsx';
import { connection } from './connection.ts';
import { FailureScreen } from './failure-screen.tsx';
import { togglePane } from './panes.ts';
import type { Session } from './session.ts';
import { Pane } from './side-pane.tsx';
import { showStorage } from './storage-dialog.tsx';
import { WorkspaceMenu } from './workspace-menu.tsx';

export function WorkspaceView(): VNode {
  const current = connection.value;
  const session = current.state === 'open' ? current.session : undefined;
  const hasContexts = !!session && session.contexts.value.length > 0;
  useShortcuts({ s: showStorage });
  return (
    <>
      <TopBar>
        {hasContexts && (
          <Button
            icon="list"
            label="Show or hide the contexts"
            onClick={() => togglePane('contexts')}
          />
        )}
        <WorkspaceMenu session={session} />
        <div class="top-bar-middle">{hasContexts && <SearchField />}</div>
      </TopBar>
      {session && <Banners key={session.name} session={session} />}
      <div class="workspace">
        {session ? (
          <OpenWorkspace key={session.name} session={session} />
        ) : (
          <main class="main-pane">
            {current.state === 'failed' ? (
              <FailureScreen {...current} />
            ) : (
              <p class="opening muted" role="status">
                Opening the workspace…
              </p>
            )}
          </main>
        )}
      </div>
    </>
  );
}

function OpenWorkspace({ session }: { session: Session }): VNode {
  const { context, compare, tip } = route.value;
  const contexts = session.contexts.value;
  const step = (by: number): void => {
    const next = contexts[contexts.findIndex(({ id }) => id === route.peek().context) + by];
    if (next) goTo({ context: next.id });
  };
  useShortcuts({ J: () => step(1), K: () => step(-1), n: () => attempt(createContext(session)) });
  useLayoutEffect(() => {
    if (context !== undefined) return;
    const newest = contexts.find(({ length }) => length > 0) ?? contexts[0];
    if (newest) amendRoute({ context: newest.id }, 'replace');
  }, [context, contexts]);

  if (contexts.length === 0)
    return (
      <main class="main-pane">
        <Welcome session={session} />
      </main>
    );
  return (
    <>
      <Pane pane="contexts" label="Contexts">
        <ContextsPane session={session} />
      </Pane>
      {context !== undefined &&
        (compare === undefined ? (
          <ContextView session={session} contextId={context} tipId={tip} />
        ) : (
          <CompareView session={session} contextId={context} tipId={tip} otherId={compare} />
        ))}
    </>
  );
}
