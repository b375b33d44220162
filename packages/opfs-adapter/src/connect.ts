import { hasCode } from '@offshoot/core/base/errors.ts';
import type { ClientPort } from '@offshoot/core/protocol/messages.ts';
import {
  DEFAULT_TIMEOUT_MS,
  reconnectingPort,
  type Link,
} from '@offshoot/core/protocol/reconnect.ts';
import { joinOwner } from './join-owner.ts';
import { lockedError, type Place } from './place.ts';
import { startWorker } from './start-worker.ts';
import { findOwner, lockName, silentOwner } from './tab-locks.ts';
import { acquireLock, delay, timeoutSignal } from './web-lock.ts';
import type { WorkspaceOptions } from './worker-messages.ts';

/** A ping between tabs is cheap, so only writes that follow an answer closely go without one. */
const PROBE_AFTER_MS = 5;
const MOST_REOPEN_FAILURES = 3;
const REOPEN_DELAY_MS = 200;

/** A port to whichever worker owns the place, now and later. The first to come starts its own. */
export async function connect(
  place: Place,
  options: WorkspaceOptions,
  holdsWrites?: () => boolean,
): Promise<ClientPort> {
  const { timeoutMs = DEFAULT_TIMEOUT_MS, lockTimeoutMs } = options;
  const release = await acquireLock(lockName('users', place), lockTimeoutMs, 'shared').catch(
    () => null,
  );
  if (release === undefined) throw lockedError(place);
  // Where there are no locks there is no OPFS. The worker says so, or falls back to memory.
  if (!release) return (await startOwner(place, options)) as Link;
  try {
    const port = reconnectingPort(await dial(place, options, () => timeoutSignal(timeoutMs)), {
      dial: (signal) => redial(place, options, signal),
      timeoutMs,
      holdsWrites,
      probeAfterMs: PROBE_AFTER_MS,
    });
    return {
      send: (requests) => port.send(requests),
      listen: (receive, fail) => port.listen(receive, (reason) => (void release(), fail(reason))),
      close: () => (port.close(), release()),
    };
  } catch (error) {
    await release();
    throw error;
  }
}

/** `patience` gives the signal that ends one wait for another tab. */
async function dial(
  place: Place,
  options: WorkspaceOptions,
  patience: () => AbortSignal,
): Promise<Link> {
  for (;;) {
    const owner = await findOwner(place);
    const signal = patience();
    const link = await (owner ? joinOwner(owner, signal) : startOwner(place, options));
    if (link) return link;
    if (owner && signal.aborted) throw silentOwner(place);
  }
}

async function redial(place: Place, options: WorkspaceOptions, signal: AbortSignal): Promise<Link> {
  // If the files are gone, an empty stand-in must not hide that.
  const again = { ...options, create: false, fallback: undefined };
  for (let failures = 0; ; await delay(REOPEN_DELAY_MS)) {
    try {
      signal.throwIfAborted();
      return await dial(place, again, () => signal);
    } catch (error) {
      const isBusy = hasCode(error, 'ELOCKED', 'ETIMEDOUT');
      if (signal.aborted || (!isBusy && ++failures === MOST_REOPEN_FAILURES)) throw error;
    }
  }
}

/** Gives nothing if another tab's worker wins the election. */
async function startOwner(place: Place, options: WorkspaceOptions): Promise<Link | undefined> {
  const { result, port } = await startWorker<boolean>({ kind: 'serve', place, options });
  if (result) return { ...port, isDirect: true };
  void port.close();
  return undefined;
}
