import './menu.css';
import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { Icon, type IconName } from './icon.tsx';
import { handleKey } from './use-shortcuts.ts';

export interface MenuItem {
  text: string;
  icon?: IconName;
  /** Shown at the right edge, such as a size. */
  detail?: string;
  /** Makes the item one of a set of choices. */
  checked?: boolean;
  run: () => void;
}

interface MenuProps {
  label: string;
  /** What the button shows. */
  children: ComponentChildren;
  /** A line is drawn between groups. */
  groups: MenuItem[][];
  align?: 'left' | 'right';
  onOpen?: () => void;
}

export function Menu({ label, children, groups, align = 'right', onOpen }: MenuProps): VNode {
  const [open, setOpen] = useState(false);
  const button = useRef<HTMLButtonElement>(null);
  const popup = useRef<HTMLDivElement>(null);

  const focusItem = (choose: (current: number) => number): void => {
    const items = [...(popup.current?.querySelectorAll('button') ?? [])];
    const current = items.findIndex((item) => item === document.activeElement);
    items.at(choose(current) % items.length)?.focus();
  };
  const show = (): void => {
    setOpen(true);
    onOpen?.();
  };
  const close = (): void => {
    setOpen(false);
    button.current?.focus();
  };
  useLayoutEffect(() => focusItem(() => 0), [open]);

  return (
    <div
      class="menu"
      onFocusOut={({ currentTarget, relatedTarget }) => {
        if (!currentTarget.contains(relatedTarget as Node | null)) setOpen(false);
      }}
      // Safari does not focus a clicked button, so the menu would close before the click lands.
      onMouseDown={(event) => event.preventDefault()}
    >
      <button
        ref={button}
        type="button"
        class="button quiet"
        aria-label={label}
        title={label}
        aria-haspopup="menu"
        aria-expanded={open}
        onClick={open ? close : show}
        onKeyDown={(event) => handleKey(event, { ArrowDown: show })}
      >
        {children}
      </button>
      {open && (
        <div
          ref={popup}
          class={`menu-popup ${align}`}
          role="menu"
          aria-label={label}
          onKeyDown={(event) =>
            handleKey(event, {
              ArrowDown: () => focusItem((current) => current + 1),
              ArrowUp: () => focusItem((current) => current - 1),
              Home: () => focusItem(() => 0),
              End: () => focusItem(() => -1),
              Escape: close,
            })
          }
        >
          {groups.map((items, index) => (
            <div key={index} role="group">
              {items.map((item) => (
                <Item key={item.text} item={item} close={close} />
              ))}
            </div>
          ))}
        </div>
      )}
    </div>
  );
}

function Item({ item, close }: { item: MenuItem; close: () => void }): VNode {
  const icon = item.checked ? 'check' : item.icon;
  return (
    <button
      type="button"
      role={item.checked === undefined ? 'menuitem' : 'menuitemradio'}
      aria-checked={item.checked}
      tabIndex={-1}
      onClick={() => {
        close();
        item.run();
      }}
    >
      {icon ? <Icon name={icon} /> : <span />}
      <span class="truncate">{item.text}</span>
      <span class="muted">{item.detail}</span>
    </button>
  );
}
