import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { expect, onTestFinished, test, vi } from 'vitest';
import { connectCxdb, connectWorkspace, openWorkspace } from '../index.ts';
import { scratchFolder } from '../test-support/scratch-folder.ts';
import {
  closedAfterwards,
  cxdbClient,
  startServer,
  TOKEN,
  workspaceClient,
} from './test-support/servers.ts';

const bytes = (text) => new TextEncoder().encode(text);

/** Passes bytes on to the server, and lets `filter` lose some of those on their way back. */
async function startProxy(server, filter: (chunk: Buffer, cut: () => void) => boolean) {
  const sockets = new Set<any>();
  const proxy = createServer((near) => {
    const far = connect(server.port, '127.0.0.1');
    const cut = () => [near, far].forEach((socket) => socket.destroy());
    for (const socket of [near, far])
      sockets.add(socket.setNoDelay().on('error', cut).on('close', cut));
    near.pipe(far);
    far.on('data', (chunk) => filter(chunk, cut) && near.write(chunk));
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void [proxy.close(), sockets.forEach((socket) => socket.destroy())]);
  return proxy.address() as { port: number };
}

test('50 clients at once leave every context a consistent chain, and share flushes', async () => {
  const folder = scratchFolder();
  const server = await startServer({}, folder);
  const [CLIENTS, CONTEXTS, TURNS] = [50, 5, 20];
  for (let count = 0; count < CONTEXTS; count++) await server.workspace.createContext();
  let commits = 0;
  server.workspace.subscribe(() => commits++);
  const appenders = await Promise.all(
    Array.from({ length: CLIENTS }, async (_, client) => {
      const contextId = (client % CONTEXTS) + 1;
      if (client % 2 === 0) {
        const cxdb = await cxdbClient(server);
        return async (payload) => (await cxdb.append(contextId, payload)).turnId;
      }
      const chat = await (await workspaceClient(server)).context(contextId);
      return async (payload) => (await chat.append(payload)).id;
    }),
  );
  const acknowledged = new Map();
  await Promise.all(
    appenders.map(async (append, client) => {
      for (let step = 0; step < TURNS; step++)
        acknowledged.set(await append(bytes(`${client} ${step}`)), [client, step]);
    }),
  );
  expect(acknowledged.size).toBe(CLIENTS * TURNS);
  expect(commits).toBeLessThan((CLIENTS * TURNS) / 4);
  await server.close();

  const workspace = await closedAfterwards(openWorkspace(folder));
  const steps = new Array(CLIENTS).fill(0);
  for (let id = 1; id <= CONTEXTS; id++) {
    const turns = await (await workspace.context<Uint8Array>(id)).last(Infinity);
    turns.forEach((turn, depth) => {
      const [client, step] = acknowledged.get(turn.id);
      expect([turn.depth, turn.parentId]).toEqual([depth, turns[depth - 1]?.id ?? 0]);
      expect([(client % CONTEXTS) + 1, step, turn.value]).toEqual([
        id,
        steps[client]++,
        bytes(`${client} ${step}`),
      ]);
    });
  }
  expect(steps).toEqual(new Array(CLIENTS).fill(TURNS));
  expect((await workspace.verify()).problems).toEqual([]);
});

test("the client has each of CXDB's messages, over WebSocket too", async () => {
  const server = await startServer();
  const client = await closedAfterwards(connectCxdb(server.url, { token: TOKEN }));
  const { contextId } = await client.createContext();
  const { hash: root, isNew } = await client.putBlob(bytes('tree'));
  await Promise.all(
    ['a', 'b', 'c'].map((text) => client.append(contextId, bytes(text), { filesRoot: root })),
  );
  expect([isNew, await client.blob(root)]).toEqual([true, bytes('tree')]);
  expect(await client.fork(2)).toEqual({ contextId: 2, turnId: 2, depth: 1 });
  expect(await client.before(1, 3, 1)).toMatchObject([{ id: 2, payload: bytes('b') }]);
  expect(await client.range(1, 0, 1)).toMatchObject({ headDepth: 2, turns: [{ id: 1, size: 1 }] });
  await expect(client.attachRoot(9, root)).rejects.toMatchObject({ code: 'ENOENT' });
  await expect(client.head(-1)).rejects.toMatchObject({ code: 'EINVAL' });
});

test('appends whose answers are lost with the connection happen once, in order', async () => {
  const server = await startServer();
  let [answers, cuts] = [0, 0];
  const proxy = await startProxy(server, (chunk, cut) => {
    if (!chunk.includes('"parentId"') || ++answers % 3 !== 0) return true;
    cuts++;
    cut();
    return false;
  });
  const chat = await (await workspaceClient(proxy)).createContext();
  const values = Array.from({ length: 40 }, (_, index) => index);
  for (let at = 0; at < values.length; at += 4)
    await Promise.all(values.slice(at, at + 4).map((value) => chat.append(value)));
  expect(cuts).toBeGreaterThan(2);
  expect((await (await server.workspace.context(1)).last(99)).map(({ value }) => value)).toEqual(
    values,
  );
});

test('any other write whose answer is lost says that its outcome is unknown', async () => {
  const server = await startServer();
  const proxy = await startProxy(
    server,
    (chunk, cut) => !chunk.includes('doomed') || Boolean(cut()),
  );
  const workspace = await workspaceClient(proxy);
  await expect(workspace.createContext({ title: 'doomed' })).rejects.toMatchObject({
    code: 'EOUTCOME',
  });
  expect((await workspace.info()).contexts).toBe(1);
});

test('a connection that goes silent is replaced', async () => {
  const server = await startServer();
  let deadLink;
  const proxy = await startProxy(server, (chunk, cut) => {
    if (chunk.includes('"parentId"')) deadLink ??= cut;
    return cut !== deadLink;
  });
  const chat = await (await workspaceClient(proxy, { timeoutMs: 1500 })).createContext();
  expect((await chat.append('once')).id).toBe(1);
  expect((await server.workspace.info()).turns).toBe(1);
});

test('a client outlives its server, hears that it may have missed changes, and then the next', async () => {
  const folder = scratchFolder();
  const first = await startServer({}, folder);
  const workspace = await workspaceClient(first);
  const heard = [];
  workspace.subscribe((changes) => heard.push(...changes.map(({ kind }) => kind)));
  const chat = await workspace.createContext();
  await first.close();
  const appending = chat.append('while away');
  const second = await startServer({ port: first.port }, folder);
  await appending;
  await (await cxdbClient(second)).createContext();
  await vi.waitFor(() => expect(heard).toEqual(['create', 'reconnect', 'append', 'create']));
});

test('a server that is not there, or says nothing, gives a timely error', async () => {
  const server = await startServer();
  const mute = await startProxy(server, () => false);
  for (const scheme of ['ws', 'tcp']) {
    const connecting = connectWorkspace(`${scheme}://127.0.0.1:${mute.port}`, { timeoutMs: 200 });
    await expect(connecting).rejects.toMatchObject({ code: 'ETIMEDOUT' });
  }
  await server.close();
  await expect(connectWorkspace(`${server.url}/?token=hush`)).rejects.toThrow(
    /^Cannot connect to ws:[^?]*$/,
  );
  await expect(connectWorkspace('./folder')).rejects.toMatchObject({ code: 'EINVAL' });
});
