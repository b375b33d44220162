import { afterEach, describe, expect, test, vi } from 'vitest';
import { CrashingVolume } from '../testing/crashing-volume.ts';
import { openAgentFsOnSql, recordCalls } from './index.ts';
import {
  codeOf,
  create,
  exported,
  openEdited,
  openIn,
  runStock,
} from './test-support/databases.ts';
import { strictSql } from './test-support/strict-sql.ts';

afterEach(() => void vi.useRealTimers());

const idsOf = (calls) => calls.map(({ id }) => id);

describe.each([
  ['a device', create],
  ['a given SQLite', async () => openAgentFsOnSql(await strictSql())],
])('on %s', (_, open) => {
  test('keys hold any JSON, and keep the time of their creation', async () => {
    const { kv } = await open();
    vi.setSystemTime(1_000_500);
    for (const value of [
      null,
      false,
      0,
      '',
      'é\0😀\ud800',
      { b: [1], a: {} },
      'x'.repeat(200_000),
    ]) {
      kv.set('k', value);
      expect(kv.get('k')).toEqual(value);
    }
    vi.setSystemTime(2_000_500);
    kv.set('k', 1);
    expect(kv.entries()).toEqual([{ key: 'k', value: 1, created_at: 1000, updated_at: 2000 }]);
    kv.delete('k');
    kv.delete('k');
    expect([kv.get('k'), kv.list()]).toEqual([undefined, []]);
  });

  test('a prefix matches exactly, with %, _, case and the ends of Unicode', async () => {
    const { kv } = await open();
    const keys = [
      '',
      '%',
      '%%a',
      '1',
      '10',
      'A',
      '\\',
      'a',
      'a\0b',
      'a%',
      'a%b',
      'a_',
      'a_b',
      'axb',
    ];
    keys.push(
      'b'.repeat(200),
      '\ud7ff',
      '\ud7ffx',
      '\ue000',
      '\uffff',
      '😀',
      '\u{10ffff}',
      '\u{10ffff}x',
    );
    for (const key of keys.toReversed()) kv.set(key, key);
    for (const prefix of keys) {
      const wanted = keys.filter((key) => key.startsWith(prefix));
      expect(kv.list(prefix)).toEqual(wanted.map((key) => ({ key, value: key })));
    }
    const page = (after) => kv.entries({ prefix: 'a', after, limit: 2 }).map(({ key }) => key);
    expect([page('1'), page('a'), page('a_b')]).toEqual([['a', 'a\0b'], ['a\0b', 'a%'], ['axb']]);
  });

  test('a call has specified seconds, exact milliseconds and its place', async () => {
    const { tools } = await open();
    vi.setSystemTime(10_900);
    const id = tools.start('search', { q: 'x' }, { contextId: 2, turnId: 7 });
    const started = { id, name: 'search', parameters: { q: 'x' }, contextId: 2, turnId: 7 };
    const times = { started_at: 10, startedAtMs: 10_900 };
    expect(tools.get(id)).toEqual({ ...started, ...times, status: 'pending' });
    vi.setSystemTime(11_150);
    tools.success(id, [1]);
    const end = { completed_at: 11, completedAtMs: 11_150, duration_ms: 1000 };
    expect(tools.get(id)).toEqual({ ...started, ...times, ...end, status: 'success', result: [1] });
    expect([codeOf(() => tools.error(id, 'x')), codeOf(() => tools.success(99))]).toEqual([
      'ECONFLICT',
      'ENOENT',
    ]);
  });

  test('calls are found by name, time, status and place, and summed up', async () => {
    const { tools } = await open();
    tools.record('read', 100, 100.25, 'a', 1, undefined, { contextId: 1, turnId: 5 });
    tools.record('write', 300, 301, 'b', undefined, 'denied', { contextId: 1 });
    tools.record('read', 200, 200.75);
    tools.start('read');
    expect(idsOf(tools.getByName('read'))).toEqual([4, 3, 1]);
    expect(idsOf(tools.getRecent(100, 2))).toEqual([4, 2]);
    expect(idsOf(tools.list({ since: 100_000, until: 300_000, order: 'oldest' }))).toEqual([3, 2]);
    expect(idsOf(tools.list({ since: 99_999, until: 299_999 }))).toEqual([3, 1]);
    expect(idsOf(tools.list({ since: Date.now() - 60_000 }))).toEqual([4]);
    expect(idsOf(tools.list({ offset: 1, limit: 2 }))).toEqual([2, 3]);
    expect(idsOf(tools.list({ contextId: 1 }))).toEqual([2, 1]);
    expect(idsOf(tools.list({ turnId: 5 }))).toEqual([1]);
    expect(idsOf(tools.list({ status: 'error' }))).toEqual([2]);
    expect(tools.get(3)).not.toHaveProperty('result');
    expect(tools.getStats()).toEqual([
      { name: 'read', total_calls: 2, successful: 2, failed: 0, avg_duration_ms: 500 },
      { name: 'write', total_calls: 1, successful: 0, failed: 1, avg_duration_ms: 1000 },
    ]);
  });
});

test('bad keys, values and times are refused, and nothing is stored', async () => {
  const agent: any = await create();
  const ring: any = {};
  ring.ring = ring;
  const deep = JSON.parse('['.repeat(257) + ']'.repeat(257));
  const refusals = [
    ...[undefined, 1n, ring, () => 1].map((value) => () => agent.kv.set('k', value)),
    ...[1, '\ud800'].map((key) => () => agent.kv.set(key, 1)),
    () => agent.tools.record('t', 2, 1),
    () => agent.tools.record('t', NaN, 1),
    () => agent.tools.start('t', 1, { turnId: -1 }),
    () => agent.tools.getByName('t', '1; DROP TABLE tool_calls'),
    () => agent.tools.list({ order: 'id' }),
  ];
  expect(refusals.map(codeOf)).toEqual(refusals.map(() => 'EINVAL'));
  expect(codeOf(() => agent.kv.set('k', deep))).toBe('ELIMIT');
  expect(codeOf(() => agent.kv.set('k', 'x'.repeat(2 ** 26)))).toBe('ELIMIT');
  expect(agent.summary()).toMatchObject({ keys: 0, toolCalls: 0 });
  agent.kv.set('k', [deep[0][0], '['.repeat(300) + '"\\']);
});

test('the log is only added to, with rows that meet the specification', async () => {
  const forbid = (verb) =>
    `CREATE TRIGGER no_${verb} BEFORE ${verb} ON tool_calls BEGIN SELECT RAISE(ABORT, 'no'); END;`;
  const agent = await openEdited(exported(await create()), forbid('UPDATE') + forbid('DELETE'));
  const [first, second] = [agent.tools.start('a'), agent.tools.start('b')];
  agent.tools.start('never ends');
  agent.tools.error(second, 'failed');
  agent.tools.success(first);
  const query = `SELECT id, result, error, status, duration_ms = (completed_at - started_at) * 1000
    FROM tool_calls`;
  expect(runStock(exported(agent), query).output).toBe('1|null||success|1\n2||failed|error|1');
  expect((await agent.verify()).problems).toEqual([]);
});

test('a call that a crash cut off is remembered, and can still be completed', async () => {
  const volume = new CrashingVolume({ seed: 1 });
  const id = (await openIn(volume)).tools.start('deploy', { to: 'production' });
  const { tools } = await openIn(volume.reboot());
  tools.start('running now');
  expect(tools.list({ status: 'pending' }).map((call) => [call.name, call.interrupted])).toEqual([
    ['running now', undefined],
    ['deploy', true],
  ]);
  tools.error(id, 'The tab was closed.');
  expect(tools.get(id)).toMatchObject({ status: 'error', parameters: { to: 'production' } });
});

test('a wrapped function is logged whether it returns, throws or gives what is no JSON', async () => {
  const { tools } = await create();
  const invert = recordCalls(tools, 'invert', async (x) => {
    if (x === 0) throw new RangeError('zero');
    return x === 1 ? 1n : 1 / x;
  });
  expect([await invert(4), await invert(1)]).toEqual([0.25, 1n]);
  await expect(invert(0)).rejects.toThrow(RangeError);
  expect(tools.list({ order: 'oldest' })).toMatchObject([
    { parameters: 4, result: 0.25 },
    { result: { unrecorded: expect.stringContaining('JSON') } },
    { parameters: 0, error: 'zero' },
  ]);
});
