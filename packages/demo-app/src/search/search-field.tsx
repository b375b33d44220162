import './search.css';
import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { amendRoute, route } from '../app/navigation.ts';
import { Icon } from '../ui/icon.tsx';
import { handleKey, useShortcuts } from '../ui/use-shortcuts.ts';
import { closeDrawer, setShown } from '../workspaces/panes.ts';

export function SearchField(): VNode {
  const input = useRef<HTMLInputElement>(null);
  useShortcuts({ '/': () => input.current?.select() });
  const search = (text: string): void => {
    amendRoute({ search: text || undefined }, 'replace');
    if (text) setShown('contexts', true);
  };
  const enterResults = (): void =>
    document.querySelector<HTMLElement>('.contexts-pane [role=listbox]')?.focus();
  const leave = (): void => {
    search('');
    closeDrawer();
    input.current?.blur();
  };
  return (
    <label class="search-field">
      <Icon name="search" />
      <input
        ref={input}
        type="search"
        aria-label="Search"
        placeholder="Search"
        autocomplete="off"
        value={route.value.search ?? ''}
        onInput={(event) => search(event.currentTarget.value)}
        onKeyDown={(event) =>
          handleKey(event, { ArrowDown: enterResults, Enter: enterResults, Escape: leave })
        }
      />
      <kbd class="wide-only">/</kbd>
    </label>
  );
}
