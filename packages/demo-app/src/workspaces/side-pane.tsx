import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { handleKey } from '../ui/use-shortcuts.ts';
import { closeDrawer, drawer, isShown, type SidePane } from './panes.ts';

interface PaneProps {
  pane: SidePane;
  label: string;
  children: ComponentChildren;
}

export function Pane({ pane, label, children }: PaneProps): VNode {
  const element = useRef<HTMLElement>(null);
  const isDrawer = drawer.value === pane;
  useLayoutEffect(() => {
    const isTyping = document.activeElement instanceof HTMLInputElement;
    if (isDrawer && !isTyping)
      element.current?.querySelector<HTMLElement>('[role=listbox]')?.focus();
  }, [isDrawer]);

  return (
    <>
      <div class="scrim" hidden={!isDrawer} onClick={closeDrawer} />
      <nav
        ref={element}
        class={`side-pane ${pane}-pane ${isDrawer ? 'drawer' : ''}`}
        aria-label={label}
        hidden={!isShown(pane)}
        onKeyDown={(event) => handleKey(event, { Escape: closeDrawer })}
      >
        {isShown(pane) && children}
      </nav>
    </>
  );
}
