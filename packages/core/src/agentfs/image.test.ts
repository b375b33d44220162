import { writeFileSync } from 'node:fs';
import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { MemoryDevice } from '../device/memory-device.ts';
import { CrashingVolume } from '../testing/crashing-volume.ts';
import { openAgentFs } from './index.ts';
import {
  bytesOf,
  codeOf,
  create,
  deviceOf,
  exported,
  scratchPath,
  runStock,
} from './test-support/databases.ts';

const ENDLESS = 'WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n)';

async function pair() {
  const [device, wal] = [new MemoryDevice(), new MemoryDevice()];
  return { device, wal, agent: await openAgentFs(device, { wal }) };
}

test('what was deleted is in no export, and after compaction in neither file', async () => {
  const { device, wal, agent } = await pair();
  agent.writeFile('/SECRET-name', 'SECRET-content '.repeat(20_000));
  agent.kv.set('SECRET-key', 'SECRET-value '.repeat(1000));
  agent.kv.set('kept', 'SECRET-old');
  agent.checkpoint();
  agent.unlink('/SECRET-name');
  agent.kv.delete('SECRET-key');
  agent.kv.set('kept', 'new');
  expect(bytesOf(device).includes('SECRET')).toBe(true);
  expect(exported(agent).includes('SECRET')).toBe(false);
  const { bytesBefore, bytesAfter } = await agent.compact();
  expect([bytesOf(device).includes('SECRET'), wal.size]).toEqual([false, 0]);
  expect([bytesAfter, bytesBefore - bytesAfter > 300_000]).toEqual([device.size, true]);
  expect(
    runStock(bytesOf(device), 'PRAGMA integrity_check; SELECT value FROM kv_store').output,
  ).toBe('ok\n"new"');
});

test('the sqlite3 shell reads a live pair of files', async () => {
  const { device, wal, agent } = await pair();
  agent.kv.set('k', 'logged');
  const path = scratchPath(bytesOf(device));
  writeFileSync(`${path}-wal`, bytesOf(wal));
  expect(String(execFileSync('sqlite3', [path, 'SELECT value FROM kv_store']))).toBe('"logged"\n');
});

test('a device in memory needs no -wal and is whole after a flush; others do', async () => {
  const device = new MemoryDevice();
  const agent = await openAgentFs(device);
  agent.kv.set('k', 1);
  agent.flush();
  expect((await openAgentFs(deviceOf(bytesOf(device)))).kv.get('k')).toBe(1);
  const other = await new CrashingVolume({ seed: 1 }).open('db', { create: true });
  await expect(openAgentFs(other)).rejects.toThrow('`wal`');
  await expect(create({ chunkSize: 0 })).rejects.toThrow('`chunkSize`');
  await expect(create({ readOnly: true })).rejects.toThrow('it is empty');
});

test('the log stays small however much is written', async () => {
  const { wal, agent } = await pair();
  agent.writeFile('/large', new Uint8Array(20_000_000));
  for (let i = 0; i < 400; i++) agent.writeFile(`/f${i}`, 'x');
  expect(wal.size).toBeLessThanOrEqual(8 * 2 ** 20);
});

test('the regions cover the file, and name the table that holds a content', async () => {
  const { device, agent } = await pair();
  agent.writeFile('/f', 'needle');
  agent.writeFile('/gone', new Uint8Array(50_000));
  agent.unlink('/gone');
  agent.checkpoint();
  const regions = agent.regions();
  expect(regions.reduce((end, { offset, size }) => (offset === end ? end + size : NaN), 0)).toBe(
    device.size,
  );
  const at = bytesOf(device).indexOf('needle');
  expect(regions.findLast(({ offset }) => offset <= at)).toMatchObject({
    kind: 'content',
    label: 'fs_data',
  });
  const free = regions
    .filter(({ kind }) => kind === 'free')
    .reduce((sum, { size }) => sum + size, 0);
  expect(free).toBe(agent.info().freePages * agent.info().pageSize);
});

test('a closed database refuses every call, and a batch cannot close it', async () => {
  const { device, agent } = await pair();
  expect(codeOf(() => agent.batch(() => agent.close()))).toBe('EINVAL');
  agent.close();
  agent.close();
  const calls = [
    () => agent.stat('/'),
    () => agent.kv.get('k'),
    () => agent.tools.start('t'),
    () => agent.flush(),
  ];
  expect([...calls, () => device.flush()].map(codeOf)).toEqual(Array(5).fill('ECLOSED'));
});

test('a query gives columns and exact values, up to a number of rows or bytes', async () => {
  const agent = await create();
  const text = "SELECT ? AS a, 1 << 60, 1.5, x'01', NULL; -- done";
  expect(await agent.query(text, { parameters: ['é'] })).toEqual({
    columns: ['a', '1 << 60', '1.5', "x'01'", 'NULL'],
    rows: [['é', 1n << 60n, 1.5, Uint8Array.of(1), null]],
    truncated: false,
  });
  const some = await agent.query(`${ENDLESS} SELECT i FROM n`, { maxRows: 2 });
  expect(some).toMatchObject({ rows: [[1], [2]], truncated: true });
  expect((await agent.query(`${ENDLESS} SELECT zeroblob(4000000) FROM n`)).rows).toHaveLength(4);
  expect((await agent.query('PRAGMA table_info(kv_store)')).rows).toHaveLength(4);
  await expect(agent.query('SELECT zeroblob(900000000)')).rejects.toMatchObject({ code: 'ELIMIT' });
  await expect(agent.query('SELECT nope')).rejects.toThrow('no such column: nope');
  for (const bad of ['', 'SELECT 1; SELECT 2', 'SELECT ?']) {
    await expect(agent.query(bad)).rejects.toMatchObject({ code: 'EINVAL' });
  }
});

test('a query can change neither the data nor the connection', async () => {
  const { device, wal, agent } = await pair();
  agent.kv.set('k', 1);
  const before = Buffer.concat([bytesOf(device), bytesOf(wal)]);
  for (const text of [
    'DELETE FROM kv_store',
    'WITH x AS (SELECT 1) UPDATE kv_store SET value = 2 RETURNING 1',
    'CREATE TEMP TABLE t (a)',
    'BEGIN',
    'SAVEPOINT s',
    "ATTACH ':memory:' AS m",
    'VACUUM',
    "VACUUM INTO 'main-wal'",
    'PRAGMA synchronous = OFF',
    'PRAGMA journal_mode = OFF',
    'PRAGMA wal_checkpoint',
    'SELECT 1; PRAGMA query_only = ON',
    'SELECT * FROM pragma_optimize(0xffff)',
  ]) {
    await expect(agent.query(text), text).rejects.toMatchObject({ code: 'EROFS' });
  }
  expect(Buffer.concat([bytesOf(device), bytesOf(wal)]).equals(before)).toBe(true);
  agent.kv.set('k', 2);
});

test('an endless query ends at its deadline or its signal, and lets other calls in', async () => {
  const agent = await create();
  const endless = `${ENDLESS} SELECT count(*) FROM n`;
  await expect(agent.query(endless, { timeoutMs: 80 })).rejects.toThrow('more than 80 ms');
  const controller = new AbortController();
  const running = agent.query(endless, { signal: controller.signal });
  agent.kv.set('meanwhile', 1);
  controller.abort();
  await expect(running).rejects.toMatchObject({ code: 'ECANCELED' });
  const slow = await agent.query(`${ENDLESS} SELECT count(*) FROM (SELECT i FROM n LIMIT 400000)`);
  expect(slow.rows).toEqual([[400_000]]);
});
