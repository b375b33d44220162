import { FrameServer } from '@offshoot/core/protocol/binary/frame-server.ts';
import type { Service } from '@offshoot/core/protocol/service.ts';
import type { WorkspaceHost } from '@offshoot/core/workspace/host.ts';
import { MIB } from '@offshoot/core/base/limits.ts';
import type { HibernatingSocket } from './runtime.ts';

/** A write holds several copies of its payload, and an object has 128 MB of memory. */
const MAX_FRAME_BYTES = 16 * MIB;
const CHECK_INTERVAL_MS = 5000;
/** How long a stalled stream or upload keeps the object from hibernating. */
const PATIENCE_MS = 5 * 60 * 1000;
const SERVICE_RESTART = 1012;

/** All that a connection takes through hibernation. `busy` means that it had more. */
type Memento = 'idle' | 'watching' | 'busy';

export function hangUp(socket: HibernatingSocket, code = SERVICE_RESTART, reason?: string): void {
  try {
    socket.close(code, reason);
  } catch {
    // It is closed already.
  }
}

/** The frame servers of an object's WebSockets, for as long as the object is awake. */
export class SocketClients {
  readonly #service: Service<WorkspaceHost>;
  readonly #servers = new Map<HibernatingSocket, FrameServer>();
  readonly #ended = new WeakSet<HibernatingSocket>();
  #timer: ReturnType<typeof setTimeout> | undefined;
  #heardAt = 0;

  constructor(service: Service<WorkspaceHost>) {
    this.#service = service;
  }

  /** Watchers must be listening before whatever woke the object writes. */
  async wake(sockets: readonly HibernatingSocket[]): Promise<void> {
    for (const socket of sockets) {
      const memento = socket.deserializeAttachment() as Memento | null;
      if (memento === 'watching') await this.#serverOf(socket).watch();
      if (memento === 'busy') this.#end(socket);
    }
  }

  async receive(socket: HibernatingSocket, chunk: Uint8Array): Promise<void> {
    if (this.#ended.has(socket)) return;
    const server = this.#serverOf(socket);
    await server.receive(chunk);
    this.#heardAt = Date.now();
    if (this.#remember(socket, server) === 'busy') this.#stayAwake();
  }

  async drop(socket: HibernatingSocket): Promise<void> {
    await this.#servers.get(socket)?.close();
  }

  async close(): Promise<void> {
    clearTimeout(this.#timer);
    await Promise.all([...this.#servers.values()].map((server) => server.close()));
  }

  #serverOf(socket: HibernatingSocket): FrameServer {
    const write = (frame: Uint8Array): boolean => {
      try {
        socket.send(frame);
      } catch {
        void this.drop(socket);
      }
      // workerd does not tell how much it has yet to send.
      return true;
    };
    const server =
      this.#servers.get(socket) ??
      new FrameServer(this.#service, { write, close: () => this.#end(socket) }, MAX_FRAME_BYTES);
    this.#servers.set(socket, server);
    return server;
  }

  #end(socket: HibernatingSocket): void {
    this.#servers.delete(socket);
    this.#ended.add(socket);
    hangUp(socket);
  }

  #remember(socket: HibernatingSocket, server: FrameServer): Memento {
    const memento = !server.isIdle ? 'busy' : server.isWatching ? 'watching' : 'idle';
    if (!this.#ended.has(socket)) socket.serializeAttachment(memento);
    return memento;
  }

  /** An object with a timer does not hibernate. */
  #stayAwake(): void {
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      const mementos = [...this.#servers].map(([socket, server]) => this.#remember(socket, server));
      if (mementos.includes('busy') && Date.now() - this.#heardAt < PATIENCE_MS) this.#stayAwake();
    }, CHECK_INTERVAL_MS);
  }
}
