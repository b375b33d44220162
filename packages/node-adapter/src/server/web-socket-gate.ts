import { createServer, type IncomingMessage, type Server } from 'node:http';
import type { Socket } from 'node:net';
import { MAX_PAYLOAD_BYTES } from '@offshoot/core/base/limits.ts';
import { frameHeader } from '@offshoot/core/protocol/binary/frame.ts';
import {
  offersSubprotocol,
  REFUSED_CODE,
  SUBPROTOCOL,
  type Handshake,
} from '@offshoot/core/protocol/binary/handshake.ts';
import { WebSocketServer, type WebSocket } from 'ws';
import type { Access } from './access.ts';
import { gatherWrites, hangUp, LINGER_MS, type Accept } from './tcp-client.ts';

const Close = { goingAway: 1001, notBinary: 1003 } as const;
const REFUSAL = 'This server needs its token, or an origin that it allows.';

function handshakeOf({ url = '', headers }: IncomingMessage): Handshake {
  return { url, headers: { get: (name) => headers[name]?.toString() ?? null } };
}

function upgrader(maxPayload: number): WebSocketServer {
  return new WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload,
    handleProtocols: (offered) => offered.has(SUBPROTOCOL) && SUBPROTOCOL,
  });
}

function closeSoon(webSocket: WebSocket, code: number, reason?: string): void {
  webSocket.close(code, reason);
  webSocket.resume();
  setTimeout(() => webSocket.terminate(), LINGER_MS).unref();
}

function serveWebSocket(webSocket: WebSocket, socket: Socket, accept: Accept): void {
  const server = accept({
    write(frame) {
      gatherWrites(socket);
      webSocket.send(frame);
      return !socket.writableNeedDrain;
    },
    setPaused: (isPaused) => (isPaused ? webSocket.pause() : webSocket.resume()),
    close: () => closeSoon(webSocket, Close.goingAway),
  });
  webSocket.on('message', (chunk: Buffer, isBinary) => {
    if (isBinary) void server.receive(chunk);
    else closeSoon(webSocket, Close.notBinary, 'Frames go in binary messages.');
  });
  socket.on('drain', () => server.drained());
  webSocket.on('close', () => void server.close());
}

/** An HTTP server that listens nowhere. It is handed sockets, and upgrades those that it admits. */
export function webSocketGate(
  access: Access,
  accept: Accept,
  onAdmit: (socket: Socket) => void,
): Server {
  const [admitted, refused] = [upgrader(MAX_PAYLOAD_BYTES + frameHeader.size), upgrader(1)];
  const http = createServer((_, response) => {
    response.writeHead(426, {
      connection: 'close',
      upgrade: 'websocket',
      'content-type': 'text/plain',
    });
    response.end('This is an Offshoot server. Connect to it over WebSocket.\n');
  });
  return http.on('upgrade', (request: IncomingMessage, socket: Socket, head: Buffer) => {
    const handshake = handshakeOf(request);
    const isAdmitted = access.admits(handshake);
    if (!isAdmitted && !offersSubprotocol(handshake)) {
      socket.write(
        `HTTP/1.1 401 Unauthorized\r\nConnection: close\r\nWWW-Authenticate: Bearer\r\n\r\n${REFUSAL}\n`,
      );
      return hangUp(socket);
    }
    (isAdmitted ? admitted : refused).handleUpgrade(request, socket, head, (webSocket) => {
      // `ws` closes the socket after any error, and that is handled.
      webSocket.on('error', () => undefined);
      if (!isAdmitted) return closeSoon(webSocket, REFUSED_CODE, REFUSAL);
      onAdmit(socket);
      serveWebSocket(webSocket, socket, accept);
    });
  });
}
