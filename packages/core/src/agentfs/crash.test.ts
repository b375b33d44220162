import { describe, expect, test } from 'vitest';
import { CrashingVolume } from '../testing/crashing-volume.ts';
import { describeTree } from '../testing/file-tree.ts';
import { SeededRandom } from '../testing/seeded-random.ts';
import { openAgentFs } from './index.ts';
import { codeOf, fixture, openIn } from './test-support/databases.ts';

/** `AGENTFS_SEEDS=200` makes a campaign of it. */
const SEEDS = Array.from({ length: Number(process.env.AGENTFS_SEEDS ?? 1) }, (_, seed) => seed);
const noise = (length) => new SeededRandom(length).bytes(length);

const STEPS = [
  (agent) => agent.writeFile('/d/a', noise(9000)),
  (agent) => agent.kv.set('k', [1]),
  (agent) => agent.tools.start('search', { q: 1 }),
  (agent) => agent.checkpoint(),
  (agent) => agent.link('/d/a', '/b'),
  (agent) => agent.writeFile('/large', noise(300_000)),
  (agent) => agent.tools.success(1, 'found'),
  (agent) => agent.batch(() => (agent.rename('/d', '/e'), agent.truncate('/b', 5000))),
  (agent) => agent.rm('/large'),
  (agent) => agent.compact(),
  (agent) => agent.rm('/e', { recursive: true }),
];

const stateOf = (agent) =>
  JSON.stringify([
    describeTree(agent),
    agent.kv.list(),
    agent.tools.list().map(({ id, status, result }) => [id, status, result]),
  ]);

const clean = new CrashingVolume({ seed: 0 });
const reference = await openIn(clean);
const states = [stateOf(reference)];
for (const step of STEPS) states.push((await step(reference), stateOf(reference)));
reference.close();

async function expectSound(volume, allowed, options = {}) {
  const agent = await openIn(volume, options);
  expect(allowed).toContain(stateOf(agent));
  expect((await agent.verify()).problems.filter(({ severity }) => severity === 'error')).toEqual(
    [],
  );
  return agent;
}

describe.each(['strict', 'relaxed'])('with %s durability', (durability) => {
  test.each(SEEDS)('a crash at any operation leaves a whole state (seed %i)', async (seed) => {
    for (let operation = 0; ; operation++) {
      const volume = new CrashingVolume({ seed });
      volume.crashAt(operation);
      let [done, durable] = [0, 0];
      try {
        const agent = await openIn(volume, { durability });
        for (const step of STEPS) {
          await step(agent);
          if (++done === 7) agent.flush();
          if (done === 7 || durability === 'strict') durable = done;
        }
        agent.close();
      } catch (error: any) {
        expect(error.code).toBe('EIO');
      }
      const rebooted = volume.reboot();
      const agent = await expectSound(rebooted, states.slice(durable, done + 2), { durability });
      // What follows a torn tail must be safe as well.
      agent.writeFile('/after', 'x');
      agent.flush();
      await expectSound(rebooted.reboot(), [stateOf(agent)], { durability });
      if (!volume.crashed) return expect(operation).toBeGreaterThan(30);
    }
  });
});

test.each(['ENOSPC', 'EIO'] as const)('after %s at any operation, work goes on', async (code) => {
  for (let operation = 6; operation < clean.operations - 5; operation++) {
    const volume = new CrashingVolume({ seed: operation });
    const agent = await openIn(volume);
    volume.failAt(operation, code);
    for (const [index, step] of STEPS.entries()) {
      try {
        await step(agent);
      } catch (error: any) {
        expect([error.code, stateOf(agent)]).toEqual([code, states[index]]);
        await expectSound(volume.reboot(), states.slice(index, index + 2));
        await step(agent);
      }
    }
    await expectSound(volume.reboot(), states.slice(-1));
  }
});

test('a full disk fails the whole batch, even if its caller goes on', async () => {
  const volume = new CrashingVolume({ seed: 1 });
  const agent = await openIn(volume);
  volume.quotaBytes = volume.usedBytes + 1_000_000;
  const batch = () => {
    agent.kv.set('before', 1);
    // More than SQLite's cache, so that the failure comes before the commit.
    expect(codeOf(() => agent.writeFile('/huge', new Uint8Array(24_000_000)))).toBe('ENOSPC');
    expect(codeOf(() => agent.kv.set('after', 1))).toBe('ENOSPC');
  };
  expect(codeOf(() => agent.batch(batch))).toBe('ENOSPC');
  expect(stateOf(agent)).toBe(states[0]);
  agent.kv.set('later', 1);
  await expectSound(volume.reboot(), [stateOf(agent)]);
});

test('a crash while the log starts over loses nothing', async () => {
  const fill = async (volume) => {
    const agent = await openIn(volume, { durability: 'relaxed' });
    agent.kv.set('k', 0);
    agent.writeFile('/large', new Uint8Array(4_300_000));
    return agent;
  };
  const volume = new CrashingVolume({ seed: 3 });
  const agent = await fill(volume);
  for (let value = 1; value <= 3; value++) agent.kv.set('k', value);
  for (let draw = 0; draw < 8; draw++) {
    const survivor = await openIn(volume.reboot(), { durability: 'relaxed' });
    expect([survivor.stat('/large').size, (await survivor.verify()).ok]).toEqual([4_300_000, true]);
  }
});

test('a failed flush of relaxed changes stops further ones', async () => {
  const volume = new CrashingVolume({ seed: 1 });
  const agent = await openIn(volume, { durability: 'relaxed' });
  agent.kv.set('a', 1);
  volume.failAt(volume.operations, 'EIO');
  expect(codeOf(() => agent.flush())).toBe('EIO');
  expect(() => agent.kv.set('b', 1)).toThrow('Open the database again');
});

test('one crash after another never looks like damage', async () => {
  let volume = new CrashingVolume({ seed: 5 });
  for (let round = 0; round < 60; round++) {
    const agent = await openIn(volume);
    agent.kv.set('round', round);
    volume.crashAt(volume.operations + 1);
    const size = 20_000 - (round % 4) * 6000;
    expect(codeOf(() => agent.writeFile(`/f${round}`, noise(size)))).toBe('EIO');
    volume = volume.reboot();
  }
  const agent = await openIn(volume);
  expect([agent.kv.get('round'), (await agent.verify()).ok]).toEqual([59, true]);
});

test('an upgrade is all or nothing', async () => {
  for (let operation = 0; ; operation++) {
    const volume = new CrashingVolume({ seed: operation });
    const device = await volume.open('db', { create: true });
    device.write(fixture('spec-0.0.db')!, 0);
    device.flush();
    const agent = await openAgentFs(device, {
      wal: await volume.open('db-wal', { create: true }),
    });
    const before = stateOf(agent);
    volume.crashAt(volume.operations + operation);
    const outcome = codeOf(() => (agent.upgrade(), agent.close()));
    const { schemaVersion } = (await expectSound(volume.reboot(), [before])).summary();
    expect(outcome === 'EIO' ? ['0.0', '0.4'] : ['0.4']).toContain(schemaVersion);
    if (!volume.crashed) return;
  }
});
