import type { ContextInfo, SearchHit } from 'offshoot';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { amendRoute, goTo, route } from '../app/navigation.ts';
import { ContextItem, ITEM_HEIGHT } from '../contexts/context-item.tsx';
import { titleOf } from '../contexts/titles.ts';
import { Button, Segments } from '../ui/button.tsx';
import { count, formatNumber, messageOf } from '../ui/format.ts';
import { ListBox } from '../ui/list-box.tsx';
import { attempt } from '../ui/toasts.tsx';
import { useAsync } from '../ui/use-async.ts';
import { closeDrawer } from '../workspaces/panes.ts';
import type { Session } from '../workspaces/session.ts';
import { patternOf } from './highlight.ts';

const MAX_HITS = 200;
const TYPING_PAUSE_MS = 120;
const LEAD_LENGTH = 12;
const SCOPES = [
  [undefined, 'Everywhere'],
  ['context', 'This context'],
] as const;

/** The contexts whose title holds the text, and then the turns that do. */
export function SearchResults({ session, text }: { session: Session; text: string }): VNode {
  const { scope, context, turn } = route.value;
  const contextId = scope && context;
  const contexts = session.contexts.value;
  const byId = useMemo(() => new Map(contexts.map((info) => [info.id, info])), [contexts]);
  const { value: found, error } = useAsync(
    async (signal) => {
      await new Promise((resolve) => setTimeout(resolve, TYPING_PAUSE_MS));
      const hits = await session.workspace.search(text, { contextId, limit: MAX_HITS, signal });
      return { text, contextId, hits };
    },
    [session, text, contextId, session.revisions.turns.value],
  );
  const isDone = found?.text === text && found.contextId === contextId;
  const hits = isDone ? found.hits : [];
  const titled = scope
    ? []
    : contexts.filter((info) => titleOf(info).toLowerCase().includes(text.toLowerCase()));
  const items = [...titled, ...hits];
  const tally =
    hits.length === MAX_HITS ? `The newest ${MAX_HITS} turns` : count(hits.length, 'turn');
  const status = isDone
    ? `${tally}${titled.length > 0 ? `, ${count(titled.length, 'title')}` : ''}`
    : 'Searching…';

  return (
    <>
      <header class="bar search-bar">
        <Segments
          label="Search in"
          options={SCOPES}
          value={scope}
          onChange={(next) => amendRoute({ scope: next }, 'replace')}
        />
        <Button
          class="push-right"
          icon="close"
          label="End the search"
          onClick={() => amendRoute({ search: undefined }, 'replace')}
        />
      </header>
      <p class="pane-note search-status" role="status">
        {error !== undefined
          ? messageOf(error)
          : isDone && items.length === 0
            ? `Nothing holds “${text}”.`
            : status}
      </p>
      <ListBox
        label="Search results"
        items={items}
        rowHeight={ITEM_HEIGHT}
        selected={items.findIndex((item) =>
          'turnId' in item ? item.turnId === turn : item.id === context && !turn,
        )}
        renderItem={(item) =>
          'turnId' in item ? (
            <Hit hit={item} text={text} info={byId.get(item.contextId)} />
          ) : (
            <ContextItem key={item.id} session={session} info={item} />
          )
        }
        onChoose={(item) => attempt(open(session, item))}
      />
    </>
  );
}

async function open({ workspace }: Session, item: ContextInfo | SearchHit): Promise<void> {
  closeDrawer();
  if (!('turnId' in item)) {
    goTo({ context: item.id });
    return;
  }
  const holders = await workspace.contextsWith(item.turnId);
  const holder = holders.find(({ id }) => id === route.peek().context) ?? holders[0];
  // With no holder, the turn is on a branch that its context has left.
  goTo({
    context: holder?.id ?? item.contextId,
    tip: holder ? undefined : item.turnId,
    turn: item.turnId,
  });
}

function Hit({ hit, text, info }: { hit: SearchHit; text: string; info?: ContextInfo }): VNode {
  const { snippet } = hit;
  const { index: at = 0, 0: match = '' } = patternOf(text).exec(snippet) ?? {};
  return (
    <div class="item">
      <strong class="truncate hit">
        {at > LEAD_LENGTH && '…'}
        {snippet.slice(Math.max(0, at - LEAD_LENGTH), at)}
        <mark>{match}</mark>
        {snippet.slice(at + match.length)}
      </strong>
      <span class="truncate muted">{info && titleOf(info)}</span>
      <small>turn {formatNumber(hit.depth + 1)}</small>
    </div>
  );
}
