import { batch, signal } from '@preact/signals';
import {
  formatRoute,
  parseRoute,
  type ImageRoute,
  type Route,
  type WorkspaceRoute,
} from './route.ts';

/** Browsers refuse history updates that come as fast as a held key repeats. */
const BURST_WRITES = 20;
const BURST_MS = 7000;

/** The view on show. The other keeps its place, so that switching back loses nothing. */
export const view = signal<Route['view']>('workspace');
export const route = signal<WorkspaceRoute>({ view: 'workspace' });
export const imageRoute = signal<ImageRoute>({ view: 'image' });

let burst = { startedAt: 0, writes: 0 };
let lateWrite: number | undefined;

export function followHistory(): void {
  const follow = (): void => {
    clearTimeout(lateWrite);
    remember(location.hash, true);
  };
  follow();
  addEventListener('hashchange', follow);
}

/**
 * `replace` is for small moves, which Back should not have to undo one by one. It never changes
 * which view is on show.
 */
export type HistoryMode = 'push' | 'replace';

export function navigate(next: Route, mode: HistoryMode = 'push'): void {
  const hash = formatRoute(next);
  if (hash === shownHash()) return;
  if (mode === 'push') {
    writeUrl();
    history.pushState(null, '', hash);
  }
  remember(hash, mode === 'push');
  if (mode === 'replace') writeUrlSoon();
}

/** Changes some of the route, and keeps the rest. */
export function amendRoute(changes: Partial<WorkspaceRoute>, mode?: HistoryMode): void {
  navigate({ ...route.peek(), ...changes }, mode);
}

export function amendImageRoute(changes: Partial<ImageRoute>, mode?: HistoryMode): void {
  navigate({ ...imageRoute.peek(), ...changes }, mode);
}

/** A branch to show, and a turn on it. */
export type Place = Pick<WorkspaceRoute, 'context' | 'tip' | 'turn'>;

/** Opens a place in the same workspace. The search stays, and a comparison ends. */
export function goTo({ context, tip, turn }: Place, mode?: HistoryMode): void {
  const since = context === route.peek().context ? route.peek().since : undefined;
  amendRoute({ context, tip, turn, since, compare: undefined }, mode);
}

export function goToWorkspace(workspace: string | undefined, mode?: HistoryMode): void {
  navigate({ view: 'workspace', workspace }, mode);
}

function remember(hash: string, show: boolean): void {
  const next = parseRoute(hash);
  batch(() => {
    if (next.view === 'image') imageRoute.value = next;
    else route.value = next;
    if (show) view.value = next.view;
  });
}

function shownHash(): string {
  return formatRoute(view.peek() === 'image' ? imageRoute.peek() : route.peek());
}

function writeUrl(): void {
  clearTimeout(lateWrite);
  if (shownHash() !== location.hash) history.replaceState(null, '', shownHash());
}

function writeUrlSoon(): void {
  if (Date.now() - burst.startedAt > BURST_MS) burst = { startedAt: Date.now(), writes: 0 };
  clearTimeout(lateWrite);
  if (++burst.writes <= BURST_WRITES) writeUrl();
  else lateWrite = window.setTimeout(writeUrl, BURST_MS / BURST_WRITES);
}
