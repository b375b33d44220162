import type { Draft } from 'offshoot';
import type { VNode } from 'preact';
import { goTo } from '../app/navigation.ts';
import { Field } from '../messages/field.ts';
import { messageLike } from '../messages/new-message.ts';
import { Parts } from '../messages/parts.tsx';
import { Button } from '../ui/button.tsx';
import { confirmFirst } from '../ui/prompts.tsx';
import { attempt } from '../ui/toasts.tsx';
import { useAsync } from '../ui/use-async.ts';
import type { Line } from './line.ts';

/** The turns that were still being streamed into this context. */
export function Drafts({ line }: { line: Line }): VNode | null {
  const { session, context, info } = line;
  const { value = [] } = useAsync(
    () => context.drafts(),
    [session, info.id, session.revisions.drafts.value],
  );
  const drafts = value.filter(({ contextId }) => contextId === info.id);
  if (drafts.length === 0) return null;
  return (
    <section class="drafts" aria-label="Open drafts">
      {drafts.map((draft) => (
        <div key={draft.id}>
          <div class="button-row">
            <span class="badge warning">Open draft</span>
            <span class="muted">
              {draft.parentId === info.headId
                ? 'Streamed, but not yet a turn'
                : 'Answers an earlier turn, so sealing it branches'}
            </span>
            <Button class="push-right" onClick={() => attempt(seal(line, draft))}>
              Seal as a turn
            </Button>
            <Button look="quiet" onClick={() => askToDiscard(draft)}>
              Discard
            </Button>
          </div>
          <Parts parts={[{ kind: 'prose', text: draft.text }]} />
        </div>
      ))}
    </section>
  );
}

async function seal({ session: { workspace } }: Line, draft: Draft): Promise<void> {
  const parent = draft.parentId ? await workspace.turn(draft.parentId, { asOf: 0 }) : undefined;
  const named = new Field(draft.metadata).get('role').text;
  const role = named === 'user' || named === 'system' ? named : 'assistant';
  const turn = await draft.seal(messageLike(parent?.value, role, draft.text));
  goTo({ context: draft.contextId, turn: turn.id }, 'replace');
}

function askToDiscard(draft: Draft): void {
  confirmFirst({
    title: 'Discard draft',
    text: 'Its text will be lost, and no turn is added.',
    action: 'Discard draft',
    run: () => draft.discard(),
  });
}
