import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { walk } from '../fs/walk.ts';
import { describeTree } from '../testing/file-tree.ts';
import { openAgentFs } from './index.ts';
import {
  bytesOf,
  codeOf,
  deviceOf,
  exported,
  fixture,
  openEdited,
  runStock,
} from './test-support/databases.ts';

test.each(['sdk-0.6.4.db', 'spec-0.0.db', 'spec-0.4.db'])(
  '%s reads as expected, unchanged',
  async (name) => {
    const url = new URL(`test-support/fixtures/${name}.expected.json`, import.meta.url);
    const { entries, kvKeys, toolCalls } = JSON.parse(readFileSync(url, 'utf8'));
    const files = [fixture(name)!, fixture(`${name}-wal`) ?? Buffer.alloc(0)];
    const [device, wal] = files.map(deviceOf);
    device.close = wal.close = () => undefined;
    const agent = await openAgentFs(device, { wal, readOnly: true });
    for (const opened of [
      agent,
      await openAgentFs(deviceOf(exported(agent)), { readOnly: true }),
    ]) {
      const found = {};
      for (const { path, stat } of walk(opened)) {
        if (stat.type === 'symlink') found[path.slice(1)] = { link: opened.readlink(path) };
        if (stat.type !== 'file') continue;
        const sha256 = createHash('sha256').update(opened.readFile(path)).digest('hex');
        found[path.slice(1)] = { size: stat.size, sha256 };
      }
      expect(found).toEqual(entries);
      expect(opened.kv.list().map(({ key }) => key)).toEqual(kvKeys);
      expect([opened.tools.list().length, opened.info().toolCalls]).toEqual([toolCalls, toolCalls]);
      expect((await opened.verify()).ok).toBe(true);
    }
    const changes = [
      () => agent.kv.set('k', 1),
      () => agent.tools.start('t'),
      () => agent.upgrade(),
    ];
    expect(changes.map(codeOf)).toEqual(['EROFS', 'EROFS', 'EROFS']);
    agent.close();
    expect([bytesOf(device).equals(files[0]), bytesOf(wal).equals(files[1])]).toEqual([true, true]);
  },
);

const without = (...columns) =>
  columns.map((c) => `ALTER TABLE fs_inode DROP COLUMN ${c};`).join('');
const GO = without('atime_nsec', 'mtime_nsec', 'ctime_nsec');
const V3 = GO + without('rdev');
const V2 = `${V3} DROP TABLE fs_origin;`;
const V1 = `${V2} DROP TABLE fs_whiteout; ${without('nlink')}`;
const RUST = `DROP INDEX idx_fs_whiteout_parent; ALTER TABLE fs_whiteout DROP COLUMN parent_path;
  INSERT INTO fs_whiteout VALUES ('/src/gone', 1);`;

test.each([
  ['0.0', 'the specification', 'spec-0.0.db', ''],
  ['0.1', 'the specification', 'spec-0.4.db', V1],
  ['0.2', 'the specification', 'spec-0.4.db', V2],
  ['0.3', 'the specification', 'spec-0.4.db', V3],
  ['0.3', 'the Go SDK', 'spec-0.4.db', GO],
  ['0.3', 'the Rust SDK', 'spec-0.4.db', V3 + RUST],
])(
  'schema %s of %s reads, and its files change after an upgrade',
  async (version, _, name, edit) => {
    const original = await openAgentFs(deviceOf(fixture(name)), { readOnly: true });
    const { bytes } = runStock(fixture(name), edit);
    const device = deviceOf(bytes);
    const agent = await openAgentFs(device);
    expect(agent.summary().schemaVersion).toBe(version);
    expect(describeTree(agent)).toEqual(describeTree(original));
    expect(agent.stat('/copy.txt').nlink).toBe(2);
    const part = new Uint8Array(1500);
    agent.read('/copy.txt', part, 1234);
    expect(part).toEqual(original.readFile('/copy.txt').subarray(1234, 2734));
    expect(() => agent.writeFile('/new', 'x')).toThrow(/EROFS.*upgraded/);
    expect(await agent.verify()).toEqual({ ok: true, problems: [] });
    agent.flush();
    expect(bytesOf(device).equals(bytes)).toBe(true);

    agent.tools.success(agent.tools.start('before the upgrade'), 1);
    expect([agent.upgrade(), agent.upgrade()]).toEqual([true, false]);
    expect(describeTree(agent)).toEqual(describeTree(original));
    agent.unlink('/copy.txt');
    agent.appendFile('/src/main.txt', '!');
    expect(agent.readFile('/src/main.txt', 'utf8')).toBe(
      `${original.readFile('/copy.txt', 'utf8')}!`,
    );
    expect(agent.summary()).toMatchObject({ schemaVersion: '0.4', keys: 1, toolCalls: 2 });
    expect(await agent.verify()).toEqual({ ok: true, problems: [] });
  },
);

test('a table that a dialect lacks reads as empty, and is made when it is needed', async () => {
  const drop = ['kv_store', 'tool_calls', 'fs_whiteout', 'fs_origin'].map(
    (t) => `DROP TABLE ${t};`,
  );
  const agent = await openEdited(fixture('spec-0.4.db'), drop.join(''));
  expect([agent.kv.list(), agent.tools.list(), agent.tools.getStats()]).toEqual([[], [], []]);
  expect(codeOf(() => agent.batch(() => (agent.kv.set('k', 1), agent.rmdir('/none'))))).toBe(
    'ENOENT',
  );
  expect(agent.kv.get('k')).toBeUndefined();
  agent.kv.set('k', 2);
  expect([agent.kv.get('k'), agent.tools.start('t')]).toEqual([2, 1]);
});

test('a row inserted as the specification says is complete, whatever `status` defaults to', async () => {
  const sdk = await openAgentFs(deviceOf(fixture('sdk-0.6.4.db')), {
    wal: deviceOf(fixture('sdk-0.6.4.db-wal')),
  });
  const insert = `INSERT INTO tool_calls (name, result, started_at, completed_at, duration_ms)
    VALUES ('plain', '1', 5, 6, 1000)`;
  expect((await openEdited(exported(sdk), insert)).tools.get(4)!.status).toBe('success');
});

const edited = (sql) => () => runStock(fixture('spec-0.4.db'), sql).bytes;

test.each([
  [
    'EFORMAT',
    /a\.db is a SQLite database, but not an AgentFS.*"users"/,
    () => fixture('other-app.db'),
  ],
  ['EFORMAT', /looks empty because its -wal file is missing/, () => fixture('sdk-0.6.4.db')],
  ['EFORMAT', /it is a -wal file/, () => fixture('sdk-0.6.4.db-wal')],
  ['EFORMAT', /no SQLite database/, () => Buffer.from('plain text')],
  ['EFORMAT', /UTF-16/, () => fixture('other-app.db')!.fill(2, 59, 60)],
  ['EFORMAT', /no table fs_inode/, edited('DROP TABLE fs_inode; CREATE VIEW fs_inode AS SELECT 1')],
  ['EFORMAT', /fs_inode has no column mode/, edited(without('mode'))],
  ['EVERSION', /schema "0.5"/, edited("INSERT INTO fs_config VALUES ('schema_version', '0.5')")],
  ['ECORRUPT', /chunk_size is "0"/, edited("UPDATE fs_config SET value = '0'")],
  ['ECORRUPT', /a\.db is damaged/, () => fixture('spec-0.4.db')!.subarray(0, 9000)],
  ['ECORRUPT', /a\.db is damaged/, () => fixture('spec-0.4.db')!.subarray(0, 20)],
])('a file is refused with %s and left untouched: %s', async (code, message, make) => {
  const bytes = make()!;
  const [device, wal] = [deviceOf(bytes), deviceOf([])];
  const error = await openAgentFs(device, { name: 'a.db', wal }).catch((thrown) => thrown);
  expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
  expect([bytesOf(device).equals(bytes), wal.size]).toEqual([true, 0]);
});
