import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { amendRoute } from '../app/navigation.ts';
import { ContextItem, ITEM_HEIGHT } from '../contexts/context-item.tsx';
import { titleOf } from '../contexts/titles.ts';
import { Dialog, openDialog } from '../ui/dialog.tsx';
import { enterListOnArrowDown, ListBox } from '../ui/list-box.tsx';
import { toast } from '../ui/toasts.tsx';
import type { Line } from './line.ts';

const ROWS_SHOWN = 7;

export function askWhatToCompare(line: Line): void {
  if (line.session.contexts.peek().length < 2 && !line.place.tip) {
    toast('There is nothing to compare with yet. Fork or edit a turn first.');
  } else openDialog((close) => <CompareDialog line={line} onClose={close} />);
}

function CompareDialog({ line, onClose }: { line: Line; onClose: () => void }): VNode {
  const [filter, setFilter] = useState('');
  const list = useRef<HTMLDivElement>(null);
  const related = new Set(line.tree.contextIds);
  const others = line.session.contexts.value
    .filter(({ id }) => id !== line.info.id || line.place.tip)
    .filter((info) => `#${info.id} ${titleOf(info)}`.toLowerCase().includes(filter.toLowerCase()))
    .sort((a, b) => Number(related.has(b.id)) - Number(related.has(a.id)));
  return (
    <Dialog title="Compare with" onClose={onClose}>
      <input
        autofocus
        aria-label="Filter"
        placeholder="Filter by title"
        value={filter}
        onInput={(event) => setFilter(event.currentTarget.value)}
        onKeyDown={(event) => enterListOnArrowDown(event, list.current)}
      />
      <p class="muted">
        {others.length === 0
          ? 'No context has such a title.'
          : 'Branches of this conversation come first.'}
      </p>
      <div
        ref={list}
        class="compare-choices"
        style={{ height: `${Math.min(others.length, ROWS_SHOWN) * ITEM_HEIGHT}px` }}
      >
        <ListBox
          label="Contexts to compare with"
          items={others}
          rowHeight={ITEM_HEIGHT}
          selected={-1}
          renderItem={(info) => <ContextItem key={info.id} session={line.session} info={info} />}
          onChoose={({ id }) => {
            onClose();
            amendRoute({ compare: id });
          }}
        />
      </div>
    </Dialog>
  );
}
