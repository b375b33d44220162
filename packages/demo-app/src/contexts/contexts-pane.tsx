import type { VNode } from 'preact';
import { goTo, route } from '../app/navigation.ts';
import { SearchResults } from '../search/search-results.tsx';
import { Button } from '../ui/button.tsx';
import { formatNumber } from '../ui/format.ts';
import { ListBox } from '../ui/list-box.tsx';
import { attempt } from '../ui/toasts.tsx';
import { closeDrawer } from '../workspaces/panes.ts';
import type { Session } from '../workspaces/session.ts';
import { StorageSummary } from '../workspaces/storage-summary.tsx';
import { createContext } from './context-actions.ts';
import { ContextItem, ITEM_HEIGHT } from './context-item.tsx';

export function ContextsPane({ session }: { session: Session }): VNode {
  const { search, context } = route.value;
  const contexts = session.contexts.value;
  if (search) return <SearchResults session={session} text={search} />;
  return (
    <>
      <header class="bar">
        <h2>Contexts</h2>
        <span class="badge">{formatNumber(contexts.length)}</span>
        <Button
          class="push-right"
          icon="plus"
          label="New context"
          shortcut="n"
          onClick={() => attempt(createContext(session))}
        />
      </header>
      <ListBox
        label="Contexts"
        items={contexts}
        rowHeight={ITEM_HEIGHT}
        selected={contexts.findIndex(({ id }) => id === context)}
        renderItem={(info) => <ContextItem key={info.id} session={session} info={info} />}
        onChoose={({ id }) => {
          goTo({ context: id });
          closeDrawer();
        }}
      />
      <StorageSummary session={session} />
    </>
  );
}
