import type { Socket } from 'node:net';
import type { Channel, FrameServer } from '@offshoot/core/protocol/binary/frame-server.ts';

/** How long a client has to read the last replies. */
export const LINGER_MS = 2000;

export type Accept = (channel: Channel) => FrameServer;

/** Frames that are written in one go leave in one system call. */
export function gatherWrites(socket: Socket): void {
  if (socket.writableCorked > 0) return;
  socket.cork();
  queueMicrotask(() => socket.uncork());
}

/** Closing with unread input would reset the connection, and lose the last replies. */
export function hangUp(socket: Socket): void {
  socket.end();
  socket.resume();
  setTimeout(() => socket.destroy(), LINGER_MS).unref();
}

export function serveTcpClient(socket: Socket, accept: Accept): void {
  const server = accept({
    write(frame) {
      gatherWrites(socket);
      return !socket.writable || socket.write(frame);
    },
    setPaused: (isPaused) => (isPaused ? socket.pause() : socket.resume()),
    close: () => hangUp(socket),
  });
  socket.on('data', (chunk) => void server.receive(chunk));
  socket.on('drain', () => server.drained());
  socket.on('end', () => void server.finish());
  socket.on('close', () => void server.close());
  socket.resume();
}
