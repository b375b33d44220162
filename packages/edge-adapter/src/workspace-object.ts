import { DurableObject } from 'cloudflare:workers';
import { messageOf, OffshootError, type ErrorCode } from '@offshoot/core/base/errors.ts';
import { NO_BYTES } from '@offshoot/core/base/bytes.ts';
import type { Problem } from '@offshoot/core/base/problem.ts';
import { encodeError } from '@offshoot/core/protocol/binary/error-frame.ts';
import {
  offersSubprotocol,
  REFUSED_CODE,
  SUBPROTOCOL,
} from '@offshoot/core/protocol/binary/handshake.ts';
import type { Workspace } from '@offshoot/core/workspace/api.ts';
import type { WorkspaceSource } from './import-workspace.ts';
import { ObjectHost, SOCKET_TAG } from './object-host.ts';
import { upgrade, type HibernatingSocket } from './runtime.ts';
import { hangUp } from './socket-clients.ts';

const NOT_BINARY = 1003;
const STATUSES: Partial<Record<ErrorCode, number>> = {
  EEXIST: 409,
  ELIMIT: 413,
  EFORMAT: 422,
  EVERSION: 422,
  ENOSPC: 507,
};

function isUpgrade(request: Request): boolean {
  return request.headers.get('upgrade')?.toLowerCase() === 'websocket';
}

function refuse(request: Request): Response {
  if (!isUpgrade(request) || !offersSubprotocol(request)) {
    return new Response('Not authorised.\n', {
      status: 401,
      headers: { 'www-authenticate': 'Bearer' },
    });
  }
  const { socket, response } = upgrade(SUBPROTOCOL);
  socket.accept();
  socket.close(REFUSED_CODE, 'Not authorised.');
  return response;
}

/**
 * A Durable Object that is one workspace. It serves `connectWorkspace` over hibernating WebSockets,
 * its export on GET and an import on PUT, and refuses everyone until `authorize` is overridden.
 *
 * ```ts
 * export class Agent extends WorkspaceObject<Env> {
 *   override authorize(request: Request) {
 *     return hasToken(request, this.env.TOKEN);
 *   }
 * }
 * ```
 */
export class WorkspaceObject<Env = unknown> extends DurableObject<Env> {
  readonly #host = new ObjectHost(this.ctx);

  /** Asked for each request and each new connection. Only `true` lets it in, with full access. */
  authorize(request: Request): boolean | Promise<boolean>;
  authorize(): boolean {
    return false;
  }

  /** The workspace, for the object's own code. Ask for it in each event, and leave it open. */
  workspace(): Promise<Workspace> {
    return this.#host.workspace();
  }

  /** Fills a workspace that has no contexts, keys or tool calls from an export: all, or nothing. */
  importWorkspace(source: WorkspaceSource): Promise<{ repairs: Problem[] }> {
    return this.#host.import(source);
  }

  /** Hangs up on every client. Those that `authorize` still lets in reconnect by themselves. */
  disconnect(): Promise<void> {
    return this.#host.disconnect();
  }

  /** Deletes the workspace and the object's AgentFS. The application's own tables stay. */
  erase(): Promise<void> {
    return this.#host.erase();
  }

  /** Pass on the requests that the application does not answer itself. */
  async fetch(request: Request): Promise<Response> {
    const verdict: unknown = await this.authorize(request);
    if (verdict !== true) return refuse(request);
    if (isUpgrade(request)) {
      const { socket, response } = upgrade(offersSubprotocol(request) ? SUBPROTOCOL : undefined);
      this.ctx.acceptWebSocket(socket, [SOCKET_TAG]);
      return response;
    }
    try {
      return await this.#transfer(request);
    } catch (error) {
      if (!(error instanceof OffshootError)) throw error;
      const status =
        error.code === 'ECORRUPT' && request.method === 'PUT' ? 422 : (STATUSES[error.code] ?? 500);
      return Response.json({ code: error.code, message: messageOf(error) }, { status });
    }
  }

  /** Called by the runtime. */
  async webSocketMessage(socket: HibernatingSocket, message: ArrayBuffer | string): Promise<void> {
    if (typeof message === 'string')
      return hangUp(socket, NOT_BINARY, 'Frames go in binary messages.');
    try {
      await this.#host.receive(socket, new Uint8Array(message));
    } catch (error) {
      // The workspace does not open, and the client should hear why.
      socket.send(encodeError(0n, error));
      await this.#host.drop(socket);
    }
  }

  /** Called by the runtime. */
  webSocketClose(socket: HibernatingSocket): Promise<void> {
    return this.#host.drop(socket);
  }

  /** Called by the runtime. */
  webSocketError(socket: HibernatingSocket): Promise<void> {
    return this.#host.drop(socket);
  }

  async #transfer({ method, body }: Request): Promise<Response> {
    if (method === 'PUT') {
      await this.importWorkspace(body ?? NO_BYTES);
      return new Response(null, { status: 204 });
    }
    if (method !== 'GET')
      return new Response(null, { status: 405, headers: { allow: 'GET, PUT' } });
    const headers = { 'content-type': 'application/x-tar', 'cache-control': 'no-store' };
    return new Response((await this.workspace()).export(), { headers });
  }
}
