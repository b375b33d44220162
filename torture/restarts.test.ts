// Short plans that go straight to what a restarted writer might take for durable.
import { expect, test } from 'vitest';
import { REOPEN } from './plan.ts';
import { planOf } from './plan-of.ts';
import { restartEverywhere } from './simulated/restarts.ts';
import { subjectNamed } from './subjects/index.ts';

const twice = (...call) => [call, call];
const LONG = 'long '.repeat(1000);
const CREATE = ['createContext'];
const APPEND = ['context.append', 1, 'text'];
const WRITE = ['writeFile', '/a', LONG];
const WRITE_IN_CONTEXT = ['context.files.writeFile', 1, '/a', 'a'];
const REMOVALS = [WRITE, ...twice('rm', '/a', { force: true })];
const JOURNAL = 'offshoot/journal';

// Each has as many seeds as it takes to fail when its engine trusts what it finds.
test.each([
  ['turns', 'a first commit', JOURNAL, 2, [CREATE, [REOPEN], APPEND]],
  [
    'turns',
    'a repeated append',
    JOURNAL,
    1,
    [CREATE, ...twice(...APPEND, { idempotencyKey: 'k' })],
  ],
  [
    'turns',
    'the rest of a compaction',
    'offshoot/compaction',
    2,
    [CREATE, APPEND, ['context.rewind', 1, 0], APPEND, ['compact'], APPEND],
  ],
  ['tcow', 'a repeated flush', 'image', 2, [WRITE, ...twice('flush')]],
  ['tcow', 'a second layer', 'image', 4, [WRITE, ['flush'], ['writeFile', '/b', LONG], ['flush']]],
  ['orbital', 'a repeated removal', 'image', 1, REMOVALS],
  ['agentfs', 'a repeated removal', 'image-wal', 1, REMOVALS],
  ['agentfs', 'a second commit', 'image-wal', 3, twice('appendFile', '/a', LONG)],
  ['agentfs', 'a checkpoint', 'image-wal', 1, [WRITE, [REOPEN]]],
  ['agentfs', 'the rest of a compaction', 'image-wal', 1, [WRITE, ['compact'], [REOPEN]]],
  ['workspace', 'a file after a turn', JOURNAL, 1, [CREATE, APPEND, WRITE_IN_CONTEXT]],
  [
    'workspace',
    'a key after a file',
    'offshoot/files.orb',
    1,
    [CREATE, WRITE_IN_CONTEXT, ['kv.set', 'k', 1]],
  ],
  ['workspace', 'a turn after a key', 'offshoot/state.db-wal', 3, [['kv.set', 'k', LONG], CREATE]],
])('%s: %s does not rest on the cache', async (name, _, onlyFlushesOf, seeds, calls) => {
  const subject = subjectNamed(name);
  const plan = await planOf(subject, calls);
  const options = { onlyFlushesOf, crashesInStep: name === 'workspace' ? 0 : 20 };
  for (let seed = 1; seed <= seeds; seed++)
    expect(await restartEverywhere(subject, plan, seed, options)).toBeGreaterThan(2);
});
