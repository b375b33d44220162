import './context-item.css';
import type { ContextInfo } from 'offshoot';
import type { VNode } from 'preact';
import { summarise } from '../conversation/turn-summary.ts';
import { count } from '../ui/format.ts';
import { useAsync } from '../ui/use-async.ts';
import type { Session } from '../workspaces/session.ts';
import { titleOf } from './titles.ts';

export const ITEM_HEIGHT = 50;

/** Branches often share a title, so the start of the last turn is shown too. */
export function ContextItem({ session, info }: { session: Session; info: ContextInfo }): VNode {
  const { headId } = info;
  const { value: last, error } = useAsync(
    async () => (headId === 0 ? 'Empty' : summarise(await session.workspace.turn(headId)).text),
    [session, headId, session.revisions.patches.value],
  );
  return (
    <div class="item">
      <strong class="truncate" title={titleOf(info)}>
        {titleOf(info)}
      </strong>
      <small>#{info.id}</small>
      <span class="truncate muted">
        {error === undefined ? last : 'The last turn cannot be read'}
      </span>
      <small>{count(info.length, 'turn')}</small>
    </div>
  );
}
