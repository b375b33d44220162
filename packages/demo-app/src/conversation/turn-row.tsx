import './turn-row.css';
import type { Turn } from 'offshoot';
import type { ComponentChildren, VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { shorten } from '../messages/message-text.ts';
import { Parts } from '../messages/parts.tsx';
import { readMessage } from '../messages/read-message.ts';
import { Button } from '../ui/button.tsx';
import { formatBytes, formatNumber } from '../ui/format.ts';
import { collapse, expand, isExpanded, shownLength } from './expansion.ts';

interface TurnRowProps {
  turn: Turn;
  /** The length of its branch. */
  total: number;
  selected?: boolean;
  onSelect?: () => void;
  /** The controls in its heading. */
  children: ComponentChildren;
}

export function TurnRow({ turn, total, selected, onSelect, children }: TurnRowProps): VNode {
  const message = useMemo(
    () => (turn.tombstone ? undefined : readMessage(turn.value)),
    [turn.hash, turn.codec, turn.tombstone],
  );
  const length = shownLength(turn);
  const { body, isCut } = useMemo(() => {
    const { parts, isCut } = shorten(message?.parts ?? [], length);
    return { body: <Parts parts={parts} />, isCut };
  }, [message, length]);
  const label = message?.label ?? 'Hidden';
  return (
    <article
      class="turn"
      data-role={message?.role ?? 'other'}
      aria-label={`Turn ${turn.depth + 1}: ${label}`}
      aria-current={selected ? 'true' : undefined}
      aria-posinset={turn.depth + 1}
      aria-setsize={total}
      onClickCapture={onSelect}
    >
      <header>
        <strong class="turn-role truncate">{label}</strong>
        <span class="turn-number">{formatNumber(turn.depth + 1)}</span>
        {message?.name && <span class="muted truncate">{message.name}</span>}
        {message?.hidden && (
          <span class="badge" title="The app that it comes from does not show it">
            Not shown in its app
          </span>
        )}
        {message && turn.patchSeq !== undefined && (
          <span class="badge warning" title="The raw payload has the earlier versions">
            Patched
          </span>
        )}
        {children}
      </header>
      {message ? (
        <div class={isCut ? 'turn-body cut' : 'turn-body'}>{body}</div>
      ) : (
        <p class="parts-empty">A tombstone hides this turn in every context.</p>
      )}
      {message && (isCut || isExpanded(turn)) && (
        <footer>
          {isCut && (
            <Button look="quiet" icon="down" onClick={() => expand(turn)}>
              Show more · {formatBytes(turn.size)} in all
            </Button>
          )}
          {isExpanded(turn) && (
            <Button look="quiet" icon="up" onClick={() => collapse(turn)}>
              Show less
            </Button>
          )}
        </footer>
      )}
    </article>
  );
}
