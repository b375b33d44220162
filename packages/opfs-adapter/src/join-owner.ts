import type { Reply, Request } from '@offshoot/core/protocol/messages.ts';
import type { Link } from '@offshoot/core/protocol/reconnect.ts';
import { channelPort } from './channel-port.ts';
import { acquireLock } from './web-lock.ts';

/** Connects to the worker of another tab. Gives nothing if it ends, or `signal` aborts, first. */
export async function joinOwner(owner: string, signal: AbortSignal): Promise<Link | undefined> {
  // The name of the link's channel, and of the lock by which the owner sees this side end.
  const name = `offshoot/link/${crypto.randomUUID()}`;
  const release = await acquireLock(name, 0);
  const port = channelPort<Request[], Reply[]>(name, owner);
  const door = new BroadcastChannel(owner);
  const joining = new AbortController();
  const isWelcome = await new Promise<boolean>((resolve) => {
    const giveUp = (): void => resolve(false);
    if (signal.aborted) giveUp();
    signal.addEventListener('abort', giveUp, { signal: joining.signal });
    port.listen(() => resolve(true), giveUp);
    door.postMessage(name);
  });
  joining.abort();
  door.close();
  const close = (): void => {
    port.close();
    void release?.();
  };
  if (isWelcome) return { ...port, close };
  close();
  return undefined;
}
