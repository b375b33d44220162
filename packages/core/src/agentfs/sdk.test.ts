import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { AgentFS } from 'agentfs-sdk';
import { expect, test } from 'vitest';
import { MemoryDevice } from '../device/memory-device.ts';
import { SeededRandom } from '../testing/seeded-random.ts';
import { agentFsFormat } from './format.ts';
import { openAgentFs } from './index.ts';
import {
  bytesOf,
  codeOf,
  deviceOf,
  exported,
  fixture,
  scratchPath,
} from './test-support/databases.ts';

const BLOB = Buffer.from(new SeededRandom(1).bytes(20_000));

function openPair(path: string, options = {}) {
  const wal = existsSync(`${path}-wal`) ? readFileSync(`${path}-wal`) : [];
  return openAgentFs(deviceOf(readFileSync(path)), { wal: deviceOf(wal), ...options });
}

test('what agentfs-sdk writes is read here', async () => {
  const path = scratchPath();
  const sdk = await AgentFS.open({ path });
  await sdk.fs.writeFile('/données/blob', BLOB);
  await sdk.fs.symlink('données/blob', '/link');
  await sdk.fs.writeFile('/grown', 'start');
  await (await sdk.fs.open('/grown')).truncate(10_000);
  await sdk.kv.set('user:é', { a: [1] });
  await sdk.tools.record('search', 10, 12, { q: 1 }, ['hit']);
  await sdk.tools.error(await sdk.tools.start('fetch', 'url'), 'timed out');
  await sdk.tools.start('left open');
  const [calls, stats] = [await sdk.tools.getRecent(0), await sdk.tools.getStats()];
  await sdk.close();

  const agent = await openPair(path);
  expect(BLOB.equals(agent.readFile('/link'))).toBe(true);
  expect(agent.readFile('/grown', 'utf8')).toBe('start'.padEnd(10_000, '\0'));
  expect(agent.kv.list()).toEqual([{ key: 'user:é', value: { a: [1] } }]);
  expect(calls).toHaveLength(3);
  for (const call of calls)
    expect(agent.tools.get(call.id)).toMatchObject(JSON.parse(JSON.stringify(call)));
  expect(agent.tools.getStats()).toEqual(expect.arrayContaining(stats));
  expect(codeOf(() => agent.tools.success(3))).toBe('EPERM');
  const { ok, problems } = await agent.verify();
  expect([ok, problems.length]).toEqual([true, 2]);

  agent.write('/grown', Buffer.from('middle'), 5000);
  agent.appendFile('/grown', 'end');
  const text = `${`${'start'.padEnd(5000, '\0')}middle`.padEnd(10_000, '\0')}end`;
  expect(agent.readFile('/grown', 'utf8')).toBe(text);
});

const STARTS = {
  new: async () => new MemoryDevice(),
  built: async (device = new MemoryDevice()) => (
    await agentFsFormat.build(device, undefined, {}),
    device
  ),
  upgraded: async () => deviceOf(fixture('spec-0.0.db')),
};

const HANDOVERS = {
  closed: (agent, device) => (agent.close(), [bytesOf(device)]),
  exported: (agent) => [exported(agent)],
  'still open, with its -wal': (_, device, wal) => [bytesOf(device), bytesOf(wal)],
};

const CASES = Object.keys(STARTS).flatMap((start) =>
  Object.keys(HANDOVERS).map((how) => [start, how]),
);

test.each(CASES)(
  'agentfs-sdk reads and adds to a database that is %s, and %s',
  async (start, how) => {
    const [device, wal] = [await STARTS[start](), new MemoryDevice()];
    device.close = () => undefined;
    const agent = await openAgentFs(device, { wal, chunkSize: 1000 });
    agent.upgrade();
    agent.writeFile('/données/blob', BLOB);
    agent.writeFile('/grown', 'start');
    agent.truncate('/grown', 2500);
    agent.symlink('grown', '/soft');
    agent.kv.set('user:é', { a: [1] });
    const done = agent.tools.record('search', 10, 12, { q: 1 }, ['hit']);
    const pending = agent.tools.start('slow');
    const [main, log] = HANDOVERS[how](agent, device, wal);
    const path = scratchPath(main);
    if (log) writeFileSync(`${path}-wal`, log);

    const sdk = await AgentFS.open({ path });
    expect(await sdk.fs.readFile('/données/blob')).toEqual(BLOB);
    expect(await sdk.fs.readFile('/grown', 'utf8')).toBe('start'.padEnd(2500, '\0'));
    expect(await sdk.fs.readlink('/soft')).toBe('grown');
    expect(await sdk.kv.list('user:')).toEqual([{ key: 'user:é', value: { a: [1] } }]);
    const call = { status: 'success', parameters: { q: 1 }, result: ['hit'], duration_ms: 2000 };
    expect(await sdk.tools.get(done)).toMatchObject(call);
    await sdk.fs.writeFile('/données/reply', BLOB.subarray(9));
    expect(await sdk.tools.record('theirs', 20, 21, 1, 2)).toBe(pending + 1);
    await sdk.close();

    const again = await openPair(path);
    expect(BLOB.subarray(9).equals(again.readFile('/données/reply'))).toBe(true);
    again.tools.success(pending, 'at last');
    expect(again.tools.get(pending)).toMatchObject({ name: 'slow', result: 'at last' });
    expect(await again.verify()).toEqual({ ok: true, problems: [] });
  },
);
