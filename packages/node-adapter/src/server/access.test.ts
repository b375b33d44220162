import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { connectWorkspace } from '../index.ts';
import { scratchFolder } from '../test-support/scratch-folder.ts';
import { accessAt } from './access.ts';
import { rawClient, u64 } from './test-support/raw-client.ts';
import { startServer, workspaceClient } from './test-support/servers.ts';

const statusOf = (url, options = {}) =>
  new Promise((resolve) => {
    const socket = new WebSocket(url, options).on('error', () => undefined);
    const finish = (status) => resolve([socket.terminate(), status][1]);
    socket
      .on('open', () => finish(101))
      .on('unexpected-response', (_, { statusCode }) => finish(statusCode));
  });

test('a WebSocket client needs the token or an allowed origin', async () => {
  const { url } = await startServer({ token: 'secret', origins: ['http://LOCALHOST:5173/'] });
  expect(url).toMatch(/^ws:\/\/127\.0\.0\.1:/);
  expect(await statusOf(url, { origin: 'http://localhost:5173' })).toBe(101);
  expect(await statusOf(url, { headers: { authorization: 'Bearer secret' } })).toBe(101);
  expect(await statusOf(`${url}/?token=secret`)).toBe(101);
  for (const token of ['', 'secre', 'secretsecret', 'Secret'])
    expect(await statusOf(`${url}/?token=${token}`)).toBe(401);
  for (const origin of [undefined, 'null', 'http://localhost:5174', url.replace('ws', 'http')]) {
    expect(await statusOf(url, { origin })).toBe(401);
  }
  await expect(connectWorkspace(url, { token: 'wrong' })).rejects.toMatchObject({ code: 'EACCES' });
  expect((await fetch(url.replace('ws', 'http'), { method: 'POST', body: 'x' })).status).toBe(426);
});

test('with no token and no origin, no WebSocket client gets in', async () => {
  const { url } = await startServer({ token: undefined });
  expect([await statusOf(url), await statusOf(`${url}/?token=undefined`)]).toEqual([401, 401]);
});

test('an address that others can reach needs a token, and plain TCP needs to be allowed', () => {
  for (const address of ['0.0.0.0', '::', '192.0.2.1']) {
    expect(() => accessAt(address, {})).toThrow(/needs a token/);
    expect(() => accessAt(address, { token: '' })).toThrow(/not empty/);
    expect(() => accessAt(address, { token: 't', origins: ['http://a.test'] })).toThrow(
      /any origin/,
    );
    expect(accessAt(address, { token: 't' }).tcp).toBe(false);
    expect(accessAt(address, { tcp: true }).tcp).toBe(true);
  }
  for (const address of ['127.0.0.1', '127.9.9.9', '::1'])
    expect(accessAt(address, {}).tcp).toBe(true);
  for (const origin of ['*', 'null', 'localhost:5173', 'http://a.test/app']) {
    expect(() => accessAt('::1', { origins: [origin] })).toThrow(/An origin must be/);
  }
});

test('where plain TCP is off, its clients are told so and change nothing', async () => {
  const server = await startServer({ tcp: false });
  const { ask, next } = await rawClient(server);
  expect(await ask(2, [u64(0)])).toMatch(/no plain TCP/);
  expect(await next()).toBeUndefined();
  await expect(connectWorkspace(`tcp://127.0.0.1:${server.port}`)).rejects.toThrow(/no plain TCP/);
  expect(await (await workspaceClient(server)).contexts()).toEqual([]);
});

test('a port in use is named, and leaves no store behind', async () => {
  const [{ port }, folder] = [await startServer(), join(scratchFolder(), 'new')];
  await expect(startServer({ port }, folder)).rejects.toThrow(
    `Port ${port} of 127.0.0.1 is in use`,
  );
  expect(existsSync(folder)).toBe(false);
});
