import { signal, type Signal } from '@preact/signals';

/**
 * A setting that outlives the tab. It is in `localStorage` because the first paint needs it, and
 * where the browser blocks that, it lasts as long as the page.
 */
export function savedChoice(name: string): Signal<string | undefined> {
  const key = `offshoot.${name}`;
  const choice = signal(unlessBlocked(() => localStorage.getItem(key)) ?? undefined);
  choice.subscribe((value) => {
    unlessBlocked(() => {
      if (value === undefined) localStorage.removeItem(key);
      else localStorage.setItem(key, value);
    });
  });
  return choice;
}

function unlessBlocked<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}
