import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { openAgentFs } from '@offshoot/core/agentfs/index.ts';
import { readRange } from '@offshoot/core/device/device.ts';
import { MemoryDevice } from '@offshoot/core/device/memory-device.ts';
import { describeTree } from '@offshoot/core/testing/file-tree.ts';
import { workspaceConformance } from '@offshoot/core/workspace/conformance/index.ts';
import { bytesOf, noise } from '@offshoot/core/workspace/conformance/subject.ts';
import { AgentFS } from 'agentfs-sdk';
import { connectCxdb, connectWorkspace, importWorkspace, openWorkspace } from 'offshoot/node';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { objectSuites } from './test-support/object-cases.ts';
import { startWorkerd, TOKEN } from './test-support/workerd.ts';

/** workerd lets an object hibernate after 10 s. */
const HIBERNATION_MS = 11_000;

let workerd;
let sleeper;
let count = 0;
const newPath = (kind = 'workspaces') => `/${kind}/object-${++count}`;
const http = (path, init = {}) =>
  fetch(workerd.url(path), { headers: { authorization: `Bearer ${TOKEN}` }, ...init });

async function call(path, body?) {
  const response = await http(path, { method: 'POST', body });
  if (!response.ok) throw new Error(await response.text());
  return Buffer.from(await response.arrayBuffer());
}

async function connect(path, options = {}) {
  const workspace = await connectWorkspace(workerd.url(path), { token: TOKEN, ...options });
  onTestFinished(() => workspace.close());
  return workspace;
}

function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'offshoot-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

beforeAll(async () => {
  workerd = await startWorkerd();
  // This one falls asleep while the other tests run.
  const [path, heard] = [newPath('probes'), []];
  const workspace = await connectWorkspace(workerd.url(path), { token: TOKEN });
  workspace.subscribe((changes) => heard.push(...changes.map(({ kind }) => kind)));
  const chat = await workspace.createContext();
  await chat.append('before');
  sleeper = {
    path,
    heard,
    workspace,
    chat,
    life: String(await call(`${path}/life`)),
    since: Date.now(),
  };
}, 120_000);

afterAll(async () => {
  await sleeper?.workspace.close();
  await workerd?.stop();
});

describe('a workspace on workerd', () => {
  const create = () => {
    const path = newPath();
    return () => connect(path);
  };
  for (const { name, run } of workspaceConformance(create)) test(name, run);
});

test.each(Object.entries(objectSuites(undefined)))(
  '%s passes its cases in an object',
  async (suite, cases) => {
    expect(cases.length).toBeGreaterThan(0);
    for (const [index, { name }] of cases.entries()) {
      await expect(
        call(`${newPath('probes')}/runCase`, JSON.stringify([suite, index])),
        name,
      ).resolves.toBeDefined();
    }
  },
);

test('a client that is not authorised gets nothing', async () => {
  const path = newPath();
  await (await (await connect(path)).createContext()).append('secret');
  const attempts = [
    [path, undefined],
    [path, 'wrong'],
    [newPath('unguarded'), TOKEN],
  ];
  for (const [target, token] of attempts) {
    await expect(connect(target, { token })).rejects.toMatchObject({ code: 'EACCES' });
    await expect(connectCxdb(workerd.url(target), { token })).rejects.toMatchObject({
      code: 'EACCES',
    });
    for (const method of ['GET', 'PUT']) {
      const response = await http(target, {
        method,
        headers: { authorization: `Bearer ${token}` },
      });
      expect([response.status, await response.text()]).toEqual([401, 'Not authorised.\n']);
    }
  }
});

test('a client that is no longer authorised is shut out by `disconnect`', async () => {
  const path = newPath('probes');
  const workspace = await connect(path);
  await call(`${path}/revoke`);
  await expect(workspace.contexts()).rejects.toThrow(/refused the connection/);
});

test("CXDB's messages work, and what is too large for an object is refused alone", async () => {
  const path = newPath();
  const [workspace, cxdb] = [
    await connect(path),
    await connectCxdb(workerd.url(path), { token: TOKEN }),
  ];
  await cxdb.append((await cxdb.createContext()).contextId, noise(9));
  cxdb.close();
  const chat = await workspace.context(1);
  await expect(chat.append(new Uint8Array(17 * 2 ** 20))).rejects.toMatchObject({ code: 'ELIMIT' });
  await expect(workspace.kv.set('large', 'x'.repeat(9 * 2 ** 20))).rejects.toMatchObject({
    code: 'ELIMIT',
  });
  await expect(bytesOf(workspace.exportFiles(1, { format: 'agentfs' }))).rejects.toMatchObject({
    code: 'ENOTSUP',
  });
  expect(await chat.last(9)).toMatchObject([{ value: noise(9) }]);
});

async function contentOf(workspace) {
  const contexts = await workspace.contexts();
  const chats = await Promise.all(contexts.map(({ id }) => workspace.context(id)));
  return {
    contexts,
    turns: await Promise.all(chats.map((chat) => chat.last(Infinity))),
    plans: await Promise.all(chats.map((chat) => chat.files.readFile('/plan.md', 'utf8'))),
    keys: await workspace.kv.entries(),
    calls: (await workspace.tools.list()).map(({ interrupted, ...rest }) => rest),
    problems: (await workspace.verify()).problems,
  };
}

test('an export goes from Node to the edge and back, and stays the same', async () => {
  const [folder, path] = [scratchFolder(), newPath()];
  const local = await openWorkspace(join(folder, 'first'));
  const chat = await local.createContext({ title: 'Travels' });
  await chat.files.writeFile('/plan.md', 'one');
  await local.fork((await chat.append('packed '.repeat(500))).id);
  await chat.files.writeFile('/plan.md', 'two');
  await local.kv.set('é', { long: 'x'.repeat(20_000) });
  await local.tools.record('search', 1.5, 2.25, { q: 1 }, 'hit', undefined, { contextId: 1 });
  await local.tools.start('unfinished');
  const [tar, atFirst] = [await bytesOf(local.export()), await contentOf(local)];
  await local.close();

  const remote = await connect(path);
  expect((await http(path, { method: 'PUT', body: tar.subarray(0, 3000) })).status).toBe(422);
  expect((await http(path, { method: 'PUT', body: tar })).status).toBe(204);
  expect(await contentOf(remote)).toEqual(atFirst);
  expect((await http(path, { method: 'PUT', body: tar })).status).toBe(409);
  await (await remote.context(2)).append('from the edge '.repeat(500));
  expect(await remote.tools.record('later', 3, 4)).toBe(3);

  const exports = [await bytesOf(remote.export()), await bytesOf((await http(path)).body)];
  for (const [index, exported] of exports.entries()) {
    await importWorkspace(join(folder, `back-${index}`), exported);
    const back = await openWorkspace(join(folder, `back-${index}`));
    onTestFinished(() => back.close());
    expect(await contentOf(back)).toEqual(await contentOf(remote));
  }
});

test('an erased workspace is empty, and works', async () => {
  const path = newPath('probes');
  const workspace = await connect(path);
  await (await workspace.createContext()).files.writeFile('/a', 'a');
  await workspace.kv.set('a', 1);
  await call(`${path}/erase`);
  expect([await workspace.contexts(), await workspace.kv.list()]).toEqual([[], []]);
  expect(await (await workspace.createContext()).files.readdir('/')).toEqual([]);
});

describe('an AgentFS file', () => {
  function copyThroughObject(database, log = Buffer.alloc(0)) {
    const length = Buffer.alloc(4);
    length.writeUInt32BE(database.length);
    return call(`${newPath('probes')}/copyDatabase`, Buffer.concat([length, database, log]));
  }

  async function sampleDatabase(keys) {
    const [agent, file] = [await openAgentFs(new MemoryDevice()), new MemoryDevice()];
    agent.batch(() => {
      // Lengths on both sides of where a row and a key spill over, and trees three levels deep.
      for (let n = 0; n < keys; n++)
        agent.kv.set(`${n}é`.padEnd(900 + (n % 200), '.'), 'v'.repeat(2900 + (n % 300)));
      for (let n = 0; n < keys; n++) agent.tools.record(`tool-${n % 7}`, n, n + 2 ** 33);
      agent.writeFile('/dir/large', noise(50_000), { recursive: true });
      agent.symlink('dir/large', '/link');
    });
    agent.copyTo(file);
    return { agent, bytes: Buffer.from(readRange(file, 0, file.size)) };
  }

  test('goes in and out whole, as SQLite itself checks', async () => {
    const { agent, bytes } = await sampleDatabase(700);
    const copy = await openAgentFs(new MemoryDevice(await copyThroughObject(bytes)));
    expect((await copy.verify()).problems).toEqual([]);
    expect((await copy.query('SELECT * FROM pragma_integrity_check')).rows).toEqual([['ok']]);
    const stateOf = async (one) => [
      describeTree(one),
      one.kv.entries(),
      one.tools.list(),
      (
        await one.query(
          'SELECT type, name FROM sqlite_master UNION SELECT name, seq FROM sqlite_sequence ORDER BY 1, 2',
        )
      ).rows,
    ];
    expect(await stateOf(copy)).toEqual(await stateOf(agent));
  });

  test('of agentfs-sdk goes in with its -wal file', async () => {
    const path = join(scratchFolder(), 'agent.db');
    const sdk = await AgentFS.open({ path });
    await sdk.kv.set('theme', 'dark');
    await sdk.fs.writeFile('/note.txt', 'hello');
    await sdk.close();
    const bytes = await copyThroughObject(readFileSync(path), readFileSync(`${path}-wal`));
    const copy = await openAgentFs(new MemoryDevice(bytes));
    expect([copy.kv.get('theme'), String(Buffer.from(copy.readFile('/note.txt')))]).toEqual([
      'dark',
      'hello',
    ]);
    await expect(copyThroughObject(readFileSync(path))).rejects.toThrow(/-wal file/);
  });

  test('that is cut short, or whose schema does more than make a table, is refused', async () => {
    const { bytes } = await sampleDatabase(3);
    await expect(copyThroughObject(bytes.subarray(0, 20_000))).rejects.toThrow(/is damaged/);
    await expect(copyThroughObject(noise(5000))).rejects.toThrow(/no SQLite database/);
    bytes.write('a); SELECT 1; --', bytes.indexOf('delta_ino INTEGER'));
    await expect(copyThroughObject(bytes)).rejects.toThrow(/plain CREATE TABLE/);
  });
});

test('a connection and its subscription outlive hibernation', async () => {
  const { path, heard, chat, life, since } = sleeper;
  await setTimeout(Math.max(0, since + HIBERNATION_MS - Date.now()));
  expect(String(await call(`${path}/life`))).not.toBe(life);
  await call(`${path}/addContext`);
  await chat.append('after');
  expect((await chat.last(9)).map(({ value }) => value)).toEqual(['before', 'after']);
  await vi.waitFor(() => expect(heard).toEqual(['create', 'append', 'create', 'append']));
});

test('everything survives a killed runtime, and appends in flight happen once', async () => {
  const workspace = await connect(newPath());
  const chat = await workspace.createContext();
  await chat.files.writeFile('/plan.md', 'kept');
  await workspace.kv.set('key', 'kept');
  const values = Array.from({ length: 60 }, (_, index) => index);
  let restarting;
  for (const value of values) {
    const appending = chat.append(value);
    if (value === 30) restarting = setTimeout(1).then(() => workerd.restart());
    await appending;
  }
  await restarting;
  const { turns, plans, keys, problems } = await contentOf(workspace);
  expect([turns[0].map(({ value }) => value), plans, keys[0].value, problems]).toEqual([
    values,
    ['kept'],
    'kept',
    [],
  ]);
});
