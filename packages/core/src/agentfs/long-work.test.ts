import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { MemoryDevice } from '../device/memory-device.ts';
import { CrashingVolume } from '../testing/crashing-volume.ts';
import { openAgentFs } from './index.ts';
import { bytesOf, deviceOf, openIn, runStock, scratchPath } from './test-support/databases.ts';

const PHASES = ['Copying the database', 'Writing', 'Moving into place'];
const WHOLE = { ok: true, problems: [] };
const pause = async () => {};

// A clock that races makes every step outlast its slice.
beforeEach(() => {
  let now = Date.now();
  vi.spyOn(Date, 'now').mockImplementation(() => (now += 10));
});
afterEach(() => vi.restoreAllMocks());

function fill(agent, length = 600_000) {
  const kept = 'kept '.repeat(length / 5);
  agent.writeFile('/gone', 'SECRET'.repeat(length / 6));
  agent.writeFile('/kept', kept);
  agent.unlink('/gone');
  return kept;
}

async function filled(length?, blank = new MemoryDevice()) {
  const [device, wal] = [blank, new MemoryDevice()];
  const agent = await openAgentFs(device, { wal });
  return { device, wal, agent, kept: fill(agent, length) };
}

const reopen = (device, wal) =>
  openAgentFs(deviceOf(bytesOf(device)), { wal: deviceOf(bytesOf(wal)) });

async function copyOf(frozen) {
  const copy = new MemoryDevice();
  await frozen.copyTo(copy, { pause });
  frozen.close();
  return openAgentFs(copy);
}

test.each(PHASES)(
  'a compaction can be read, copied and written in the phase %s',
  async (wanted) => {
    const { device, wal, agent, kept } = await filled();
    await agent.query('SELECT 1');
    let [frozen, verifying, writes] = [undefined, undefined, 0];
    const report = await agent.compact({
      pause,
      onProgress({ phase }) {
        expect(agent.readFile('/kept', 'utf8') === kept).toBe(true);
        if (phase !== wanted) return;
        frozen ??= agent.freeze();
        verifying ??= agent.verify({ pause });
        agent.kv.set('writes', ++writes);
      },
    });
    expect(report.bytesAfter).toBeLessThan(report.bytesBefore * 0.6);
    expect([bytesOf(device).includes('SECRET'), bytesOf(wal).includes('SECRET')]).toEqual([
      false,
      false,
    ]);
    expect([await verifying, await agent.verify({ pause })]).toEqual([WHOLE, WHOLE]);
    expect((await agent.query('SELECT value FROM kv_store')).rows).toEqual([[String(writes)]]);
    await expect(agent.query('DELETE FROM kv_store')).rejects.toMatchObject({ code: 'EROFS' });
    expect((await reopen(device, wal)).kv.get('writes')).toBe(writes);
    const before = await copyOf(frozen);
    expect([before.kv.list(), before.readFile('/kept', 'utf8') === kept]).toEqual([[], true]);
  },
);

test.each([512, 1024, 65_536])(
  'the sqlite3 shell finds the database whole at each step of a compaction, with pages of %i bytes',
  async (pageSize) => {
    const blank = new MemoryDevice();
    (await openAgentFs(blank)).flush();
    const change = `PRAGMA journal_mode = DELETE; PRAGMA page_size = ${pageSize}; VACUUM`;
    const { device, wal, agent } = await filled(
      300_000,
      deviceOf(runStock(bytesOf(blank), change).bytes),
    );
    const answers = new Set();
    const check = () => {
      const path = scratchPath(bytesOf(device));
      writeFileSync(`${path}-wal`, bytesOf(wal));
      const sql = 'PRAGMA integrity_check; PRAGMA page_size; SELECT sum(length(data)) FROM fs_data';
      answers.add(String(execFileSync('sqlite3', [path, sql])));
    };
    await agent.compact({ pause, onProgress: check });
    check();
    expect([...answers]).toEqual([`ok\n${pageSize}\n300000\n`]);
  },
);

test('a power cut between any two steps of a large compaction loses nothing', async () => {
  const volume = new CrashingVolume({ seed: 1 });
  const agent = await openIn(volume);
  const kept = fill(agent, 4_500_000);
  const survivors = [];
  let steps = 0;
  const onProgress = ({ phase, done }) => {
    const isShrinking = phase === PHASES[2] && done === 4 * 2 ** 20;
    if (steps++ % 9 === 0 || isShrinking) survivors.push(volume.reboot());
  };
  await agent.compact({ pause, onProgress });
  vi.restoreAllMocks();
  expect(survivors.length).toBeGreaterThan(6);
  for (const survivor of survivors) {
    const again = await openIn(survivor);
    expect([again.readFile('/kept', 'utf8') === kept, (await again.verify({ pause })).ok]).toEqual([
      true,
      true,
    ]);
  }
});

test.each(PHASES)(
  'a compaction that is cancelled in the phase %s is undone or finished',
  async (wanted) => {
    const { device, wal, agent } = await filled();
    agent.checkpoint();
    const [before, controller] = [bytesOf(device), new AbortController()];
    const onProgress = ({ phase }) => phase === wanted && controller.abort();
    const outcome = await agent.compact({ pause, onProgress, signal: controller.signal }).then(
      () => 'finished',
      (error) => error.code,
    );
    const isTooLate = wanted === PHASES[2];
    expect([outcome, bytesOf(device).equals(before), wal.size]).toEqual([
      isTooLate ? 'finished' : 'ECANCELED',
      !isTooLate,
      0,
    ]);
    agent.kv.set('after', 1);
    expect((await reopen(device, wal)).kv.get('after')).toBe(1);
  },
);

test.each(PHASES)(
  'closing in the phase %s of a compaction leaves a whole database',
  async (wanted) => {
    const volume = new CrashingVolume({ seed: 1 });
    const agent = await openIn(volume);
    const kept = fill(agent);
    const outcome = await agent
      .compact({ pause, onProgress: ({ phase }) => phase === wanted && agent.close() })
      .then(
        () => 'finished',
        (error) => error.code,
      );
    expect(outcome).toBe(wanted === PHASES[0] ? 'ECLOSED' : 'finished');
    const again = await openIn(volume.reboot());
    expect([again.readFile('/kept', 'utf8') === kept, await again.verify({ pause })]).toEqual([
      true,
      WHOLE,
    ]);
  },
);

test('two compactions at once take turns', async () => {
  const { agent } = await filled();
  const [first, second] = await Promise.all([agent.compact({ pause }), agent.compact({ pause })]);
  expect([second.bytesBefore, await agent.verify({ pause })]).toEqual([first.bytesAfter, WHOLE]);
});

test('a copy leaves out a commit whose flush failed, though the log shows it whole', async () => {
  const volume = new CrashingVolume({ seed: 1 });
  const agent = await openIn(volume);
  agent.kv.set('k', 'kept');
  volume.failAt(volume.operations + 1, 'EIO');
  expect(() => agent.kv.set('k', 'refused')).toThrow('a flush failed');
  expect((await copyOf(agent.freeze())).kv.get('k')).toBe('kept');
  agent.kv.set('k', 'later');
  expect((await copyOf(agent.freeze())).kv.get('k')).toBe('later');
});

test.each(['strict', 'relaxed'])(
  'a copy has the last commit wherever the log stands, %s',
  async (durability) => {
    const agent = await openIn(new CrashingVolume({ seed: 1 }), { durability });
    // The log starts over once, and the copies are made only after that.
    const frozen = Array.from({ length: 7 }, (_, round) => {
      agent.batch(() => {
        agent.writeFile('/large', new Uint8Array(round % 2 ? 1000 : 1_500_000).fill(round));
        agent.kv.set('round', round);
      });
      return agent.freeze();
    });
    for (const [round, each] of frozen.entries()) {
      const copy = await copyOf(each);
      expect([copy.kv.get('round'), copy.readFile('/large').at(-1)]).toEqual([round, round]);
    }
  },
);
