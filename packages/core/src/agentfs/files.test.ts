import { describe, expect, test } from 'vitest';
import { MemoryDevice } from '../device/memory-device.ts';
import { MemoryFileSystem } from '../fs/memory-file-system.ts';
import { CrashingVolume } from '../testing/crashing-volume.ts';
import {
  fileSystemConformance,
  readOnlyFileSystemConformance,
} from '../testing/file-system-conformance.ts';
import { expectSameTree } from '../testing/file-tree.ts';
import { applyToBoth, randomFileOperation } from '../testing/random-file-operations.ts';
import { SeededRandom } from '../testing/seeded-random.ts';
import { agentFsFormat } from './format.ts';
import { openAgentFs, openAgentFsOnSql } from './index.ts';
import { codeOf, create, exported, openIn, runStock } from './test-support/databases.ts';
import { strictSql } from './test-support/strict-sql.ts';

async function built(files) {
  const device = new MemoryDevice();
  await agentFsFormat.build(device, files, {});
  return openAgentFs(device, { readOnly: true });
}

describe.each([
  ['on a device', fileSystemConformance(create)],
  ['on a given SQLite', fileSystemConformance(async () => openAgentFsOnSql(await strictSql()))],
  ['built and read-only', readOnlyFileSystemConformance(built)],
])('%s', (_, cases) => {
  for (const { name, run } of cases) test(name, run);
});

test.each([7, 1000, 4096])('random calls match a model, with %i-byte chunks', async (chunkSize) => {
  const random = new SeededRandom(chunkSize);
  let volume = new CrashingVolume({ seed: chunkSize });
  let agent = await openIn(volume, { chunkSize });
  const model = new MemoryFileSystem(agent.capabilities);
  for (let round = 0; round < 6; round++) {
    for (let step = 0; step < 80; step++) {
      applyToBoth(model, agent, randomFileOperation(random, model, { maxBytes: chunkSize * 5 }));
    }
    if (round % 2 === 0) agent.close();
    agent = await openIn((volume = volume.reboot()), { chunkSize: 64 });
    expectSameTree(agent, model);
    expect((await agent.verify()).problems.filter(({ file }) => file === 'db')).toEqual([]);
  }
  expect(agent.info().chunkSize).toBe(chunkSize);
  expect(runStock(exported(agent), 'PRAGMA integrity_check').output).toBe('ok');
});

test('a ranged write stores only the chunks that it touches', async () => {
  const sql = await strictSql();
  const agent = openAgentFsOnSql(sql, { chunkSize: 10 });
  agent.writeFile('/f', 'x'.repeat(100));
  const run = sql.run;
  const stored: unknown[] = [];
  sql.run = (statement, parameters) => {
    if (statement.includes('INTO fs_data')) stored.push(parameters[1]);
    return run(statement, parameters);
  };
  agent.write('/f', new Uint8Array(12), 39);
  agent.appendFile('/f', 'tail');
  expect(stored).toEqual([3, 4, 5, 10]);
});

test('reading writes nothing, and leaves the access time alone', async () => {
  const volume = new CrashingVolume({ seed: 1 });
  const agent = await openIn(volume);
  agent.writeFile('/d/f', 'text', { atimeMs: 5000 });
  const before = volume.operations;
  expect([agent.readFile('/d/f', 'utf8'), agent.stat('/d/f').atimeMs]).toEqual(['text', 5000]);
  agent.list('/d');
  agent.info();
  agent.batch(() => agent.kv.list());
  await agent.verify();
  expect(volume.operations).toBe(before);
});

test('a call costs one write and one flush, and so does a batch of any calls', async () => {
  const volume = new CrashingVolume({ seed: 1 });
  const agent = await openIn(volume);
  agent.tools.start('warm');
  const cost = (work) => {
    const { operations, flushes } = volume;
    work();
    return [volume.operations - operations - 1, volume.flushes - flushes];
  };
  expect(cost(() => agent.writeFile('/a/b/c', new Uint8Array(9000)))).toEqual([1, 1]);
  const mixed = () => {
    for (let i = 0; i < 20; i++) agent.writeFile(`/f${i}`, 'x');
    agent.kv.set('k', 1);
    agent.tools.success(agent.tools.start('t'));
  };
  expect(cost(() => agent.batch(mixed))).toEqual([1, 1]);
});

test('times keep their nanoseconds, before 1970 too, and each change shows', async () => {
  const agent = await create();
  const times = { atimeNs: -1_000_000_001n, mtimeNs: 1_700_000_000_123_456_789n };
  agent.writeFile('/f', '', times);
  expect(agent.stat('/f')).toMatchObject(times);
  const query = 'SELECT atime, atime_nsec, mtime, mtime_nsec FROM fs_inode WHERE ino = 2';
  expect(runStock(exported(agent), query).output).toBe('-2|999999999|1700000000|123456789');
  const seen = agent.batch(() =>
    Array.from({ length: 50 }, () => (agent.appendFile('/f', 'x'), agent.stat('/f').mtimeNs)),
  );
  expect(new Set(seen).size).toBe(50);
});

test('removing a tree keeps a file that has a name outside it', async () => {
  const agent = await create();
  agent.writeFile('/t/a/kept', 'kept');
  agent.writeFile('/t/gone', 'gone');
  for (const path of ['/t/again', '/outside']) agent.link('/t/a/kept', path);
  agent.link('/t/gone', '/t/a/gone');
  agent.rm('/t', { recursive: true });
  expect([agent.readFile('/outside', 'utf8'), agent.stat('/outside').nlink]).toEqual(['kept', 1]);
  const counts = 'SELECT count(*) FROM fs_inode UNION ALL SELECT count(*) FROM fs_data';
  expect((await agent.query(counts)).rows).toEqual([[2], [1]]);
});

test('a path 2,000 directories deep is made and removed', async () => {
  const agent = await create();
  const path = '/d'.repeat(2000);
  agent.writeFile(path, 'deep');
  expect(agent.readFile(path, 'utf8')).toBe('deep');
  agent.rm('/d', { recursive: true });
  expect(await agent.verify()).toEqual({ ok: true, problems: [] });
});

test('a gap too large to store is refused at once', async () => {
  const agent = await create();
  agent.writeFile('/f', 'x');
  expect(codeOf(() => agent.truncate('/f', 2 ** 40))).toBe('EFBIG');
  expect(codeOf(() => agent.write('/f', Uint8Array.of(1), 2 ** 40))).toBe('EFBIG');
});

test("a given SQLite keeps its own tables, and its owner's rollback is seen", async () => {
  const sql = await strictSql();
  sql.run('CREATE TABLE mine (a)');
  const agent = openAgentFsOnSql(sql);
  const undone = () => {
    agent.writeFile('/d/f', 'x');
    agent.tools.start('t');
    throw new Error('undone');
  };
  expect(codeOf(() => sql.transaction(undone))).toBe('undone');
  expect(agent.tools.list()).toEqual([]);
  agent.mkdir('/other');
  agent.writeFile('/d/f', 'y');
  expect(agent.readdir('/other')).toEqual([]);
  expect(agent.tools.start('t')).toBe(1);
  expect(openAgentFsOnSql(sql).summary().tables).toContain('mine');
});
