import { OffshootError } from '../../base/errors.ts';
import type { ByteSocket } from './byte-socket.ts';
import { REFUSED_CODE } from './handshake.ts';

/** Waits for a WebSocket that has just been made. `server` names the other side in errors. */
export function openWebSocket(
  socket: WebSocket,
  server: string,
  signal: AbortSignal,
): Promise<ByteSocket> {
  socket.binaryType = 'arraybuffer';
  const close = (): void => socket.close();
  let isOpen = false;
  let detail = '';
  // Only Node says why. A close event follows everywhere.
  socket.addEventListener('error', (event) => {
    if ('message' in event && event.message) detail = ` (${event.message as string})`;
  });
  const lost = new Promise<OffshootError>((resolve) => {
    socket.addEventListener('close', ({ code }) => {
      const message = isOpen
        ? `The connection to ${server} was lost${detail}.`
        : `Cannot connect to ${server}${detail}. Check the address, and that the server is running.`;
      const refusal = `${server} refused the connection. Give its token, or have it allow this origin.`;
      resolve(
        code === REFUSED_CODE
          ? new OffshootError('EACCES', refusal)
          : new OffshootError('ECLOSED', message),
      );
    });
  });
  const opened: ByteSocket = {
    get bufferedBytes() {
      return socket.bufferedAmount;
    },
    send: (bytes) => socket.send(bytes as Uint8Array<ArrayBuffer>),
    listen(receive, fail) {
      socket.addEventListener('message', ({ data }) => {
        if (typeof data !== 'string') receive(new Uint8Array(data as ArrayBuffer));
      });
      void lost.then(fail);
    },
    close,
  };
  return new Promise((resolve, reject) => {
    signal.addEventListener('abort', close);
    socket.addEventListener('open', () => {
      isOpen = true;
      signal.removeEventListener('abort', close);
      resolve(opened);
    });
    void lost.then(reject);
  });
}
