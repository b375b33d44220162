import { computed, effect, signal } from '@preact/signals';
import { listWorkspaces, openWorkspace, type WorkspaceOptions } from 'offshoot/opfs';
import { amendRoute, route } from '../app/navigation.ts';
import { savedChoice } from '../app/saved-choice.ts';
import { closeDialogs } from '../ui/dialog.tsx';
import { codeOf } from '../ui/error-code.ts';
import { lastFailure } from '../ui/toasts.tsx';
import { isRemote, openRemote } from './remote.ts';
import { Session } from './session.ts';

export type Connection =
  | { state: 'opening' }
  | { state: 'open'; session: Session }
  | { state: 'failed'; name: string; error: unknown };

const FIRST_WORKSPACE = 'default';

/** The workspace that the URL names. One is open at a time. */
export const connection = signal<Connection>({ state: 'opening' });

const lastOpened = savedChoice('workspace');
/** Counts attempts, so that one which the user has moved on from can tell. */
let latestAttempt = 0;
let closed: Promise<unknown> = Promise.resolve();

export function followRoute(): void {
  computed(() => route.value.workspace).subscribe((name) => {
    closeDialogs();
    void (name === undefined ? chooseWorkspace() : connect(name));
  });
  lastFailure.subscribe((error) => codeOf(error) === 'ECLOSED' && void reopenIfEnded());
}

/** Closes the open workspace, if any, and opens this one. The outcome is in `connection`. */
export async function connect(name: string, options: WorkspaceOptions = {}): Promise<void> {
  const closing = disconnect();
  const attempt = latestAttempt;
  await closing;
  if (attempt !== latestAttempt) return;
  try {
    // A mistyped link must not make a workspace.
    const workspace = isRemote(name)
      ? await openRemote(name)
      : await openWorkspace(name, { create: name === FIRST_WORKSPACE, ...options });
    const session = await Session.start(name, workspace).catch(async (error: unknown) => {
      await workspace.close();
      throw error;
    });
    if (attempt !== latestAttempt) {
      await workspace.close();
      return;
    }
    lastOpened.value = name;
    connection.value = { state: 'open', session };
  } catch (error) {
    if (attempt === latestAttempt) connection.value = { state: 'failed', name, error };
  }
}

export async function disconnect(): Promise<void> {
  const session = openSession();
  latestAttempt++;
  connection.value = { state: 'opening' };
  lastFailure.value = undefined;
  // Every write that resolved is durable, so a failure to close loses nothing.
  if (session) closed = session.workspace.close().catch(() => undefined);
  await closed;
}

/** The session, once the workspace is open. Rejects if it cannot be opened. */
export async function whenOpen(): Promise<Session> {
  let stop: (() => void) | undefined;
  const settled = await new Promise<Exclude<Connection, { state: 'opening' }>>((resolve) => {
    stop = effect(() => {
      if (connection.value.state !== 'opening') resolve(connection.value);
    });
  });
  stop?.();
  if (settled.state === 'failed') throw settled.error;
  return settled.session;
}

function openSession(): Session | undefined {
  const current = connection.peek();
  return current.state === 'open' ? current.session : undefined;
}

async function chooseWorkspace(): Promise<void> {
  // If listing fails, so does opening, which has a screen for it.
  const [entries] = await Promise.all([listWorkspaces().catch(() => []), disconnect()]);
  const entry = entries.find(({ name }) => name === lastOpened.peek()) ?? entries[0];
  if (route.peek().workspace !== undefined) return;
  amendRoute({ workspace: entry?.name ?? FIRST_WORKSPACE }, 'replace');
}

/** The library reconnects by itself. Where it has given up, this leads to a screen that says why. */
async function reopenIfEnded(): Promise<void> {
  const session = openSession();
  const code = await session?.workspace.info().then(() => undefined, codeOf);
  if (!session || code !== 'ECLOSED' || session !== openSession()) return;
  await connect(session.name);
}
