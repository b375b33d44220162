import { expect, test } from 'vitest';
import { MemoryDevice } from '../device/memory-device.ts';
import { walk } from '../fs/walk.ts';
import { describeTree, expectSameTree } from '../testing/file-tree.ts';
import { SeededRandom } from '../testing/seeded-random.ts';
import { agentFsFormat } from './format.ts';
import { openAgentFs } from './index.ts';
import {
  bytesOf,
  create,
  deviceOf,
  exported,
  fixture,
  openEdited,
  runStock,
} from './test-support/databases.ts';

async function recovered(bytes, wal?) {
  const to = new MemoryDevice();
  const report = await agentFsFormat.recover(deviceOf(bytes), to, { name: 'a.db', wal });
  const agent = await openAgentFs(to);
  expect((await agent.verify()).problems.filter(({ severity }) => severity === 'error')).toEqual(
    [],
  );
  return { agent, report };
}

// In the sample, inode 2 is /src/main.txt and /copy.txt, 3 /src, 4 a file, 5 /src/lib and 6 /link.
const entry = (values) => `INSERT INTO fs_dentry (name, parent_ino, ino) VALUES (${values})`;

test.each([
  ['error', 'root directory', 'DELETE FROM fs_inode WHERE ino = 1'],
  ['error', 'inode 99, which is missing', entry("'x', 1, 99")],
  ['error', 'in no directory', entry("'x', 99, 6")],
  ['error', 'in no directory', entry("'x', 2, 6")],
  ['error', 'no path can hold', entry("'../x', 1, 6")],
  ['error', 'no path can hold', entry("'..', 1, 6")],
  ['error', 'directory 3 has more than one name', entry("'up', 5, 3")],
  ['error', 'cannot be reached', 'UPDATE fs_dentry SET parent_ino = 5 WHERE ino = 3'],
  ['error', 'inode 4 has no name', 'DELETE FROM fs_dentry WHERE ino = 4'],
  ['error', 'of no type', 'UPDATE fs_inode SET mode = 420 WHERE ino = 4'],
  ['error', '2 names, but a link count of 1', 'UPDATE fs_inode SET nlink = 1'],
  ['error', 'do not fit', 'UPDATE fs_inode SET size = 10 WHERE ino = 4'],
  [
    'error',
    'do not fit',
    'UPDATE fs_data SET data = zeroblob(1001) WHERE ino = 4 AND chunk_index = 0',
  ],
  ['error', 'no valid number', "UPDATE fs_inode SET size = 'big' WHERE ino = 4"],
  ['error', 'inode 3 has chunks', "INSERT INTO fs_data VALUES (3, 0, x'00')"],
  ['error', 'has no target', 'DELETE FROM fs_symlink'],
  ['error', 'wrong parent_path', "INSERT INTO fs_whiteout VALUES ('/a/b', '/', 1)"],
  ['error', 'no normalized', "INSERT INTO fs_whiteout VALUES ('/a/../b', '/a/..', 1)"],
  ['error', 'key "state" is not JSON', "UPDATE kv_store SET value = '{'"],
  ['error', 'result that is not JSON', "UPDATE tool_calls SET result = 'plain'"],
  ['warning', 'reads as zeros', 'UPDATE fs_inode SET size = 9999 WHERE ino = 4'],
  ['warning', 'nanoseconds', 'UPDATE fs_inode SET mtime_nsec = 1000000000 WHERE ino = 4'],
  ['warning', 'both an entry and a whiteout', "INSERT INTO fs_whiteout VALUES ('/src', '/', 1)"],
  ['warning', 'has an origin', 'INSERT INTO fs_origin VALUES (99, 1)'],
  ['warning', 'either a result or an error', "UPDATE tool_calls SET error = 'too'"],
  ['warning', 'duration_ms', 'UPDATE tool_calls SET duration_ms = 7'],
  ['warning', 'not seconds', 'UPDATE kv_store SET updated_at = 1772280000000'],
])('verify gives the %s "%s", and recover mends it', async (severity, finding, sql) => {
  const { bytes } = runStock(fixture('spec-0.4.db'), sql);
  const { ok, problems } = await agentFsFormat.verify(deviceOf(bytes), { name: 'a.db' });
  expect(problems).toContainEqual({
    severity,
    file: 'a.db',
    message: expect.stringContaining(finding),
  });
  expect(ok).toBe(severity === 'warning');
  const { agent } = await recovered(bytes);
  expect(agent.stat('/copy.txt').size).toBe(5261);
});

test('entries that lead out of the tree or round it are not listed, but reported', async () => {
  const sql = ["'../x', 1, 6", "'..', 3, 1", "'up', 5, 3", "'top', 5, 1"].map(entry).join(';');
  const agent = await openEdited(fixture('spec-0.4.db'), sql);
  const original = await openAgentFs(deviceOf(fixture('spec-0.4.db')));
  expect(describeTree(agent)).toEqual(describeTree(original));
  expect(agent.info().problems).toHaveLength(4);
  agent.rm('/src', { recursive: true });
  expect(agent.readdir('/')).toEqual(['copy.txt', 'link']);
});

test('recover keeps a nameless file in /lost+found, and all of a whole database', async () => {
  const { bytes } = runStock(fixture('spec-0.4.db'), 'DELETE FROM fs_dentry WHERE ino = 5');
  expect((await recovered(bytes)).agent.stat('/lost+found/5/util.bin').size).toBe(3000);
  for (const name of ['spec-0.0.db', 'spec-0.4.db']) {
    const original = await openAgentFs(deviceOf(fixture(name)));
    const { agent, report } = await recovered(fixture(name));
    expectSameTree(agent, original);
    expect([agent.kv.entries(), agent.tools.list()]).toEqual([
      original.kv.entries(),
      original.tools.list(),
    ]);
    expect(report).toEqual({ files: 4, problems: [] });
  }
});

async function manyFiles() {
  const agent = await create();
  const random = new SeededRandom(1);
  agent.batch(() => {
    for (let i = 0; i < 100; i++) agent.writeFile(`/d${i % 5}/f${i}`, random.bytes(400));
  });
  return agent;
}

test('a destroyed page costs only its own files, each of which is named', async () => {
  const original = await manyFiles();
  const bytes = exported(original);
  const page = Math.floor(bytes.indexOf(original.readFile('/d0/f50')) / 1024) * 1024;
  bytes.fill(0xff, page, page + 1024);
  const damaged = await openAgentFs(deviceOf(bytes), { readOnly: true });
  expect(() => damaged.readFile('/d0/f50')).toThrow('is damaged');
  expect((await damaged.verify()).ok).toBe(false);
  const { agent, report } = await recovered(bytes);
  expect(report.files).toBeGreaterThanOrEqual(96);
  for (const { path, stat } of walk(original)) {
    if (!agent.exists(path)) expect(JSON.stringify(report.problems)).toContain(path);
    else if (stat.type === 'file') expect(agent.readFile(path)).toEqual(original.readFile(path));
  }
});

test('a file that is cut short fails verify, and gives up its start', async () => {
  const device = new MemoryDevice();
  await agentFsFormat.build(device, await manyFiles(), {});
  const bytes = bytesOf(device).subarray(0, device.size - 15_000);
  expect((await agentFsFormat.verify(deviceOf(bytes), {})).ok).toBe(false);
  expect((await recovered(bytes)).report.files).toBeGreaterThan(50);
});

test('random damage gives our own errors and nothing worse', async () => {
  const random = new SeededRandom(1);
  for (let round = 0; round < Number(process.env.AGENTFS_SEEDS ?? 2) * 20; round++) {
    const bytes = fixture(round % 2 ? 'spec-0.0.db' : 'spec-0.4.db')!;
    for (let i = 0; i < 30; i++) bytes[random.below(bytes.length)] = random.below(256);
    const calls = [
      () => agentFsFormat.verify(deviceOf(bytes), {}),
      () => agentFsFormat.recover(deviceOf(bytes), new MemoryDevice(), {}),
      async () => {
        const agent = await openAgentFs(deviceOf(bytes));
        return [
          agent.info(),
          agent.regions(),
          agent.kv.list(),
          agent.tools.list(),
          agent.list('/src'),
        ];
      },
    ];
    for (const call of calls) {
      await call().catch((error) =>
        expect(error.code, error.stack).toMatch(/^E(CORRUPT|FORMAT|NOENT|NOTDIR)$/),
      );
    }
  }
});

async function withLog() {
  const [device, wal] = [new MemoryDevice(), new MemoryDevice()];
  const agent = await openAgentFs(device, { wal });
  const ends = [1, 2, 3, 4].map((value) => (agent.kv.set('k', value), wal.size));
  return { main: bytesOf(device), log: bytesOf(wal), ends };
}

test('a torn end of the -wal is dropped and reported', async () => {
  const { main, log } = await withLog();
  const agent = await openAgentFs(deviceOf(main), {
    name: 'a.db',
    wal: deviceOf(log.subarray(0, -9)),
  });
  expect(agent.kv.get('k')).toBe(3);
  expect(agent.info().problems).toMatchObject([{ severity: 'warning', file: 'a.db-wal' }]);
});

test('damage in the middle of the -wal is an error, and is never overwritten', async () => {
  const { main, log, ends } = await withLog();
  log[ends[0] + 100] ^= 1;
  const open = (readOnly) =>
    openAgentFs(deviceOf(main), { name: 'a.db', wal: deviceOf(log), readOnly });
  await expect(open(false)).rejects.toThrow(`a.db-wal, byte ${ends[0]}: a frame is damaged`);
  const agent = await open(true);
  expect([agent.kv.get('k'), (await agent.verify()).ok]).toEqual([1, false]);
});

test('a damaged header of the -wal is an error only if it hides something', async () => {
  const { main, log } = await withLog();
  const merged = deviceOf(main);
  (await openAgentFs(merged, { wal: deviceOf(log) })).checkpoint();
  log[17] ^= 1;
  await expect(openAgentFs(deviceOf(main), { wal: deviceOf(log) })).rejects.toThrow(
    'header is damaged',
  );
  expect((await openAgentFs(merged, { wal: deviceOf(log) })).kv.get('k')).toBe(4);
});

test('a database that comes without its -wal, or a -wal without its database, says so', async () => {
  const { main, log } = await withLog();
  const { problems } = (await openAgentFs(deviceOf(main), { readOnly: true })).info();
  expect(problems).toMatchObject([{ message: expect.stringContaining('-wal file is missing') }]);
  await expect(openAgentFs(deviceOf([]), { wal: deviceOf(log) })).rejects.toThrow('is empty, but');
});
