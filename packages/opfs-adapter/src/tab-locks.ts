// The Web Locks by which tabs find each other. The one that guards the files is the folder's own.
import { OffshootError } from '@offshoot/core/base/errors.ts';
import { titleOf, type Place } from './place.ts';

/**
 * - `users`: shared by everyone who has the place open, so that it is not deleted between owners.
 * - `election`: held by the one worker that serves it.
 * - `owner`: with an id after it, held by that worker too. It is also the name of its channel.
 */
export function lockName(role: 'users' | 'election' | 'owner', { kind, name }: Place): string {
  return `offshoot/${role}/${kind}/${JSON.stringify(name)}/`;
}

export async function findOwner(place: Place): Promise<string | undefined> {
  const prefix = lockName('owner', place);
  const { held = [] } = await navigator.locks.query();
  // Those who watch for an owner's end hold its lock for a moment afterwards, but shared.
  return held.find(({ name, mode }) => mode === 'exclusive' && name?.startsWith(prefix))?.name;
}

/** No event tells of a tab or worker that is killed, but its lock comes free. */
export function whenFreed(lock: string, signal: AbortSignal, then: () => void): void {
  navigator.locks.request(lock, { mode: 'shared', signal }, then).catch(() => undefined);
}

export function silentOwner(place: Place): OffshootError {
  return new OffshootError(
    'ETIMEDOUT',
    `The tab that owns ${titleOf(place)} does not answer. Switch to it or close it, and try again.`,
  );
}
