import './list-box.css';
import type { ComponentChildren, VNode } from 'preact';
import { useId, useMemo, useState } from 'preact/hooks';
import { handleKey } from './use-shortcuts.ts';
import { VirtualList } from './virtual-list/virtual-list.tsx';

const PAGE_ROWS = 10;

interface ListBoxProps<T> {
  label: string;
  items: readonly T[];
  rowHeight: number;
  /** The index of the item that is open, or -1. */
  selected: number;
  renderItem: (item: T) => ComponentChildren;
  onChoose: (item: T) => void;
}

/** A virtual list to choose from. Arrow keys move a cursor, and Enter or a click chooses. */
export function ListBox<T>(props: ListBoxProps<T>): VNode {
  const { label, items, rowHeight, selected, renderItem, onChoose } = props;
  const id = useId();
  // A move of the cursor counts only until the selection changes.
  const [moved, setMoved] = useState<{ to: number; from: number }>();
  const within = (index: number): number => Math.max(0, Math.min(index, items.length - 1));
  const cursor = within(moved?.from === selected ? moved.to : selected);
  const target = useMemo(() => ({ index: cursor }), [cursor]);

  const moveTo = (index: number): void => setMoved({ to: within(index), from: selected });
  const choose = (index: number): void => {
    const item = items[index];
    setMoved(undefined);
    if (item !== undefined) onChoose(item);
  };
  const onKeyDown = (event: KeyboardEvent): void =>
    handleKey(event, {
      ArrowDown: () => moveTo(cursor + 1),
      ArrowUp: () => moveTo(cursor - 1),
      PageDown: () => moveTo(cursor + PAGE_ROWS),
      PageUp: () => moveTo(cursor - PAGE_ROWS),
      Home: () => moveTo(0),
      End: () => moveTo(items.length),
      Enter: () => choose(cursor),
      ' ': () => choose(cursor),
    });

  return (
    <VirtualList
      count={items.length}
      estimate={rowHeight}
      target={target}
      attributes={{
        role: 'listbox',
        'aria-label': label,
        'aria-activedescendant': items.length > 0 ? `${id}-${cursor}` : undefined,
        onKeyDown,
      }}
      renderRow={(index) => (
        <div
          id={`${id}-${index}`}
          class={index === cursor ? 'option cursor' : 'option'}
          style={{ height: `${rowHeight}px` }}
          role="option"
          aria-selected={index === selected}
          aria-posinset={index + 1}
          aria-setsize={items.length}
          onClick={() => choose(index)}
        >
          {renderItem(items[index] as T)}
        </div>
      )}
    />
  );
}

/** For a filter field's `onKeyDown`: the down arrow goes on into the list inside `container`. */
export function enterListOnArrowDown(event: KeyboardEvent, container: Element | null): void {
  const list = container?.querySelector<HTMLElement>('[role=listbox]');
  handleKey(event, { ArrowDown: () => list?.focus() });
}
