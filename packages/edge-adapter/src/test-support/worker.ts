// The example, and beside it the objects that only tests need.
import { readRange } from '@offshoot/core/device/device.ts';
import { MemoryDevice } from '@offshoot/core/device/memory-device.ts';
import example, { AgentWorkspace } from '../../../../examples/edge/worker.ts';
import { exportAgentFs, importAgentFs, WorkspaceObject } from '../index.ts';
import { objectSuites } from './object-cases.ts';

export { AgentWorkspace, WorkspaceObject };

/** Its methods are called by RPC, as an application's would be. */
export class Probe extends AgentWorkspace {
  #life = crypto.randomUUID();
  #isRevoked = false;

  override authorize(request) {
    return !this.#isRevoked && super.authorize(request);
  }

  life() {
    return this.#life;
  }

  revoke() {
    this.#isRevoked = true;
    return this.disconnect();
  }

  async addContext() {
    await (await this.workspace()).createContext();
  }

  async runCase(body) {
    const [suite, index] = JSON.parse(new TextDecoder().decode(body));
    await objectSuites(this.ctx.storage)[suite][index].run();
  }

  /** The body is a database's length, the database, and its log. */
  copyDatabase(body) {
    const end = 4 + new DataView(body.buffer).getUint32(0);
    const [from, wal] = [body.slice(4, end), body.slice(end)].map(
      (bytes) => new MemoryDevice(bytes),
    );
    const to = new MemoryDevice();
    this.ctx.storage.sql.exec(
      'CREATE TABLE private (id INTEGER PRIMARY KEY AUTOINCREMENT); INSERT INTO private VALUES (7)',
    );
    importAgentFs(this.ctx.storage, from, { wal });
    exportAgentFs(this.ctx.storage, to);
    return readRange(to, 0, to.size);
  }
}

export default {
  async fetch(request, env) {
    const [, kind, name, method] = new URL(request.url).pathname.split('/');
    if (kind === 'workspaces') return example.fetch(request, env);
    const object = env[kind.toUpperCase()].getByName(name);
    if (!method) return object.fetch(request);
    try {
      return new Response(await object[method](new Uint8Array(await request.arrayBuffer())));
    } catch (error) {
      return new Response(error.message, { status: 500 });
    }
  },
};
