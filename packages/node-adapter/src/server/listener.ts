import type { Server as HttpServer } from 'node:http';
import { createServer, type Socket } from 'node:net';
import { OffshootError } from '@offshoot/core/base/errors.ts';
import { encodeError } from '@offshoot/core/protocol/binary/error-frame.ts';
import { FrameServer, type Channel } from '@offshoot/core/protocol/binary/frame-server.ts';
import { frameHeader } from '@offshoot/core/protocol/binary/frame.ts';
import type { Service } from '@offshoot/core/protocol/service.ts';
import type { WorkspaceHost } from '@offshoot/core/workspace/host.ts';
import type { Access } from './access.ts';
import { listenOn } from './listen.ts';
import { hangUp, serveTcpClient } from './tcp-client.ts';
import { webSocketGate } from './web-socket-gate.ts';

/** Read as a frame's length, each of these is far over the limit, so one port can take both. */
const HTTP_START = /^(?:GET |HEAD|POST|PUT |DELE|OPTI|PATC)/;
const HANDSHAKE_MS = 10_000;
const KEEP_ALIVE_MS = 30_000;

/** One port that takes plain TCP and WebSocket. Clients wait until it is given a service. */
export class Listener {
  readonly #access: Access;
  readonly #server = createServer({
    allowHalfOpen: true,
    noDelay: true,
    keepAlive: true,
    keepAliveInitialDelay: KEEP_ALIVE_MS,
  });
  readonly #clients = new Set<FrameServer>();
  /** The sockets that are not being served, each with its deadline. */
  readonly #strangers = new Map<Socket, NodeJS.Timeout | undefined>();
  #greet: ((socket: Socket) => void) | undefined;

  constructor(access: Access) {
    this.#access = access;
    this.#server.on('connection', (socket) => {
      // A close event follows.
      socket.on('error', () => undefined);
      socket.on('close', () => this.#settle(socket));
      this.#strangers.set(socket, undefined);
      this.#greet?.(socket);
    });
  }

  /** Resolves to the port. */
  async listen(address: string, port: number): Promise<number> {
    const taken = await listenOn(this.#server, address, port);
    // A failed accept, as when descriptors run out, is no reason to stop serving the others.
    this.#server.on('error', () => undefined);
    return taken;
  }

  serve(service: Service<WorkspaceHost>): void {
    const accept = (channel: Channel): FrameServer => this.#accept(service, channel);
    const gate = webSocketGate(this.#access, accept, (socket) => this.#settle(socket));
    this.#greet = (socket) => {
      // A TCP client may connect long before its first request.
      if (!this.#access.tcp) this.#setDeadline(socket);
      this.#route(socket, gate, accept);
    };
    for (const socket of this.#strangers.keys()) this.#greet(socket);
  }

  /** Resolves once no client has a call under way. */
  async close(): Promise<void> {
    this.#server.close();
    for (const socket of this.#strangers.keys()) socket.destroy();
    await Promise.all([...this.#clients].map((client) => client.close()));
  }

  #accept(service: Service<WorkspaceHost>, channel: Channel): FrameServer {
    const close = (): void => {
      this.#clients.delete(client);
      channel.close();
    };
    const client = new FrameServer(service, { ...channel, close });
    this.#clients.add(client);
    return client;
  }

  #route(socket: Socket, gate: HttpServer, accept: (channel: Channel) => FrameServer): void {
    let start = Buffer.alloc(0);
    const onEnd = (): void => void socket.destroy();
    const onData = (chunk: Buffer): void => {
      start = Buffer.concat([start, chunk]);
      if (start.length < frameHeader.size) return;
      socket.off('data', onData).off('end', onEnd).pause();
      socket.unshift(start);
      if (HTTP_START.test(start.toString('latin1', 0, 4))) {
        this.#setDeadline(socket);
        gate.emit('connection', socket);
        socket.resume();
      } else if (this.#access.tcp) {
        this.#settle(socket);
        serveTcpClient(socket, accept);
      } else {
        const refusal = new OffshootError(
          'EACCES',
          'This server takes no plain TCP. Use WebSocket, with its token.',
        );
        socket.write(encodeError(frameHeader.get.requestId(start, 0), refusal));
        hangUp(socket);
      }
    };
    socket.on('data', onData).on('end', onEnd);
  }

  #setDeadline(socket: Socket): void {
    if (this.#strangers.get(socket)) return;
    this.#strangers.set(
      socket,
      setTimeout(() => socket.destroy(), HANDSHAKE_MS),
    );
  }

  #settle(socket: Socket): void {
    clearTimeout(this.#strangers.get(socket));
    this.#strangers.delete(socket);
  }
}
