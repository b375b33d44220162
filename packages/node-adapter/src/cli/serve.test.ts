import { existsSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { expect, test } from 'vitest';
import { connectCxdb, connectWorkspace } from '../index.ts';
import { shell } from './test-support/program.ts';

test('serve takes TCP and WebSocket on loopback, and leaves a whole store on Ctrl-C', async () => {
  const sh = shell();
  const { child, ended } = sh.start('serve', 'store', '--port', '0');
  const lines = [];
  for await (const line of createInterface(child.stdout)) if (lines.push(line) === 3) break;
  const [address, tcp, webSocket] = lines.map((line) => line.split(' ').at(-1));
  expect(address).toMatch(/^127\.0\.0\.1:\d+$/);
  const cxdb = await connectCxdb(tcp);
  await cxdb.createContext();
  const workspace = await connectWorkspace(webSocket);
  await (await workspace.context(1)).append('hello');
  await expect(connectWorkspace(`ws://${address}`)).rejects.toMatchObject({ code: 'EACCES' });
  await expect((await workspace.context(1)).importFiles(sh.at('store'))).rejects.toThrow(
    /Blob|path/,
  );
  child.kill('SIGINT');
  expect(await ended).toEqual({ status: 0, stderr: '' });
  await workspace.close();
  expect(JSON.parse(sh.output('export', 'store', '1'))).toEqual(['hello']);
});

test('serve refuses an open address with no token, and bad options, before it makes a store', () => {
  const sh = shell();
  expect(sh.failure('serve', 'store', '--host', '0.0.0.0')).toMatch(/^1 .*needs a token/);
  expect(sh.failure('serve', 'store', '--port', '70000')).toMatch(/^1 .*port/);
  expect(sh.failure('serve', 'store', '--origin', '*')).toMatch(/^1 .*origin/);
  expect(existsSync(sh.at('store'))).toBe(false);
});
