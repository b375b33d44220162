import { OffshootError } from '@offshoot/core/base/errors.ts';
import { Line } from '@offshoot/core/base/line.ts';
import { MIB } from '@offshoot/core/base/limits.ts';
import type { Problem } from '@offshoot/core/base/problem.ts';
import { createWorkspaceClient } from '@offshoot/core/protocol/client.ts';
import { localPort } from '@offshoot/core/protocol/local.ts';
import { workspaceService } from '@offshoot/core/protocol/operations.ts';
import type { Service } from '@offshoot/core/protocol/service.ts';
import type { Workspace } from '@offshoot/core/workspace/api.ts';
import { openWorkspaceHost, type WorkspaceHost } from '@offshoot/core/workspace/host.ts';
import { edgePlatform, type EdgePlatform } from './edge-platform.ts';
import {
  adoptImport,
  discardImport,
  stageImport,
  type WorkspaceSource,
} from './import-workspace.ts';
import { dropAgentFs, hasAgentFsData, stateOf } from './object-agent-fs.ts';
import { ObjectSql } from './object-sql.ts';
import { openVolume, removeVolume } from './object-volume.ts';
import type { HibernatingSocket, ObjectState } from './runtime.ts';
import { hangUp, SocketClients } from './socket-clients.ts';

const VOLUME = 'offshoot.workspace';
export const SOCKET_TAG = 'offshoot';
/** Several objects may share the 128 MB of one isolate. */
const CACHE_BYTES = 4 * MIB;

interface Running {
  service: Service<WorkspaceHost>;
  clients: SocketClients;
  local?: Workspace;
}

/** An object's workspace. It opens on first use, and again after each hibernation. */
export class ObjectHost {
  readonly #state: ObjectState;
  readonly #platform: EdgePlatform;
  /** Opening, and replacing what is stored, take turns. */
  readonly #line = new Line();
  readonly #imports = new Line();
  readonly #dropped = new WeakSet<HibernatingSocket>();
  #running: Running | undefined;

  constructor(state: ObjectState) {
    this.#state = state;
    this.#platform = edgePlatform(state.storage);
  }

  async workspace(): Promise<Workspace> {
    const running = await this.open();
    const forget = (): void => (running.local = undefined);
    return (running.local ??= createWorkspaceClient(localPort(running.service, forget)));
  }

  open(): Promise<Running> {
    return this.#line.run(() => this.#start());
  }

  async receive(socket: HibernatingSocket, chunk: Uint8Array): Promise<void> {
    const { clients } = await this.open();
    if (!this.#dropped.has(socket)) await clients.receive(socket, chunk);
  }

  async drop(socket: HibernatingSocket): Promise<void> {
    this.#dropped.add(socket);
    hangUp(socket);
    await this.#running?.clients.drop(socket);
  }

  async disconnect(): Promise<void> {
    await Promise.all(this.#state.getWebSockets(SOCKET_TAG).map((socket) => this.drop(socket)));
  }

  import(source: WorkspaceSource): Promise<{ repairs: Problem[] }> {
    const { storage } = this.#state;
    return this.#imports.run(async () => {
      try {
        this.#checkEmpty((await this.open()).service.host);
        const repairs = await stageImport(storage, this.#platform, source);
        await this.#line.run(async () => {
          // Clients may have written meanwhile.
          await this.#stop(await this.#start(), (host) => this.#checkEmpty(host));
          adoptImport(storage, VOLUME);
        });
        return { repairs };
      } finally {
        discardImport(storage);
      }
    });
  }

  erase(): Promise<void> {
    const sql = new ObjectSql(this.#state.storage);
    return this.#line.run(async () => {
      await this.disconnect();
      if (this.#running) await this.#stop(this.#running);
      removeVolume(sql, VOLUME);
      dropAgentFs(sql);
    });
  }

  async #start(): Promise<Running> {
    if (this.#running) return this.#running;
    const { storage } = this.#state;
    const options = { ...this.#platform, cacheBytes: CACHE_BYTES, state: stateOf(storage) };
    const service = workspaceService(await openWorkspaceHost(openVolume(storage, VOLUME), options));
    const clients = new SocketClients(service);
    this.#running = { service, clients };
    await clients.wake(
      this.#state.getWebSockets(SOCKET_TAG).filter((socket) => !this.#dropped.has(socket)),
    );
    return this.#running;
  }

  /** `check` runs once no client can write any more. */
  async #stop(
    { service, clients, local }: Running,
    check?: (host: WorkspaceHost) => void,
  ): Promise<void> {
    this.#running = undefined;
    try {
      await Promise.all([clients.close(), local?.close()]);
      await this.disconnect();
      check?.(service.host);
    } finally {
      await service.host.close();
    }
  }

  #checkEmpty(host: WorkspaceHost): void {
    if (host.store.contexts().length === 0 && !hasAgentFsData(new ObjectSql(this.#state.storage)))
      return;
    throw new OffshootError('EEXIST', 'This workspace has data already. Import into a new one.');
  }
}
