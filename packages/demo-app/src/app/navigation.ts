import { signal } from '@preact/signals';
import { formatRoute, parseRoute, type Route, type WorkspaceRoute } from './route.ts';

/** Browsers refuse history updates that come as fast as a held key repeats. */
const BURST_WRITES = 20;
const BURST_MS = 7000;

export const route = signal<Route>(parseRoute(location.hash));

let burst = { startedAt: 0, writes: 0 };
let lateWrite: number | undefined;

export function followHistory(): void {
  addEventListener('hashchange', () => {
    clearTimeout(lateWrite);
    route.value = parseRoute(location.hash);
  });
}

/** `replace` is for small moves, which Back should not have to undo one by one. */
export type HistoryMode = 'push' | 'replace';

export function navigate(next: Route, mode: HistoryMode = 'push'): void {
  const hash = formatRoute(next);
  if (hash === formatRoute(route.peek())) return;
  if (mode === 'push') {
    writeUrl();
    history.pushState(null, '', hash);
  }
  route.value = parseRoute(hash);
  if (mode === 'replace') writeUrlSoon();
}

/** Changes some of the route, and keeps the rest. */
export function amendRoute(changes: Partial<WorkspaceRoute>, mode?: HistoryMode): void {
  navigate({ ...route.peek(), ...changes }, mode);
}

/** A branch to show, and a turn on it. */
export type Place = Pick<WorkspaceRoute, 'context' | 'tip' | 'turn'>;

/** Opens a place in the same workspace. The search stays, and a comparison ends. */
export function goTo({ context, tip, turn }: Place, mode?: HistoryMode): void {
  amendRoute({ context, tip, turn, compare: undefined }, mode);
}

export function goToWorkspace(workspace: string | undefined, mode?: HistoryMode): void {
  navigate({ view: 'workspace', workspace }, mode);
}

function writeUrl(): void {
  clearTimeout(lateWrite);
  const hash = formatRoute(route.peek());
  if (hash !== location.hash) history.replaceState(null, '', hash);
}

function writeUrlSoon(): void {
  if (Date.now() - burst.startedAt > BURST_MS) burst = { startedAt: Date.now(), writes: 0 };
  clearTimeout(lateWrite);
  if (++burst.writes <= BURST_WRITES) writeUrl();
  else lateWrite = window.setTimeout(writeUrl, BURST_MS / BURST_WRITES);
}
