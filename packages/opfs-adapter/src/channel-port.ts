import { OffshootError } from '@offshoot/core/base/errors.ts';
import type { Port } from '@offshoot/core/protocol/port.ts';
import { whenFreed } from './tab-locks.ts';

/**
 * One end of a `BroadcastChannel` that only two use, since a `MessagePort` cannot be handed to
 * another tab. The other end is gone once `peerLock` is free.
 */
export function channelPort<Out, In>(name: string, peerLock: string): Port<Out, In> {
  const channel = new BroadcastChannel(name);
  const closing = new AbortController();
  let watching: AbortController | undefined;
  return {
    send: (message) => closing.signal.aborted || channel.postMessage(message),
    listen(receive, fail) {
      const lose = (): void => fail(new OffshootError('ECLOSED', 'The other tab is gone.'));
      channel.onmessage = ({ data }: MessageEvent<In>) => receive(data);
      channel.onmessageerror = lose;
      watching?.abort();
      watching = new AbortController();
      whenFreed(peerLock, watching.signal, lose);
    },
    close() {
      closing.abort();
      watching?.abort();
      channel.close();
    },
  };
}
