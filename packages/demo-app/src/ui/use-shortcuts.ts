import { useLayoutEffect, useRef } from 'preact/hooks';

/** What each key does, by its `KeyboardEvent.key`. */
export type KeyActions = Record<string, (() => void) | undefined>;

/** Runs the action for the event's key, if it has one and no modifier but Shift is down. */
export function handleKey(event: KeyboardEvent, actions: KeyActions): void {
  // AltGr, which some layouts need for brackets, reports as Control and Alt together.
  const modified = event.metaKey || event.ctrlKey !== event.altKey;
  const action = actions[event.key];
  if (!action || modified || event.defaultPrevented || event.isComposing) return;
  event.preventDefault();
  action();
}

const TAKES_KEYS = 'input:not([type=checkbox]), textarea, select, dialog, [role=menu]';

/** Binds keys for the whole page while the component is mounted and nobody is typing. */
export function useShortcuts(actions: KeyActions): void {
  const latest = useRef(actions);
  latest.current = actions;
  useLayoutEffect(() => {
    const onKeyDown = (event: KeyboardEvent): void => {
      const taken = event.target instanceof Element && event.target.closest(TAKES_KEYS);
      if (!taken && !document.querySelector('dialog[open]')) handleKey(event, latest.current);
    };
    addEventListener('keydown', onKeyDown);
    return () => removeEventListener('keydown', onKeyDown);
  }, []);
}
