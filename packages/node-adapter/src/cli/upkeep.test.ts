import { appendFileSync, readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { openWorkspace } from '../index.ts';
import { CHAT, shellWithStore } from './test-support/program.ts';

const LOG = 'store/turns/turns.log';
const TURN_RECORD_BYTES = 80;

test('a torn tail is a warning, and reading leaves it there', () => {
  const sh = shellWithStore();
  expect(sh.json('verify', 'store')).toEqual({ ok: true, problems: [] });
  appendFileSync(sh.at(LOG), 'half a record');
  const before = sh.snapshot();
  for (const [command, ...rest] of [['verify'], ['info'], ['log'], ['export', '1']]) {
    expect(sh.run(command!, 'store', ...rest)).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/^warning: turns\/turns\.log, byte 240: /),
    });
  }
  expect(sh.snapshot()).toEqual(before);
});

test('damage exits with 4, and recover saves what is whole', () => {
  const sh = shellWithStore();
  const other = [{ role: 'user', content: 'Later' }];
  sh.output('import', 'store', sh.write('other.json', other));
  const log = readFileSync(sh.at(LOG));
  log[TURN_RECORD_BYTES + 30]! ^= 1;
  sh.write(LOG, log);
  const before = sh.snapshot('store');

  expect(sh.failure('verify', 'store')).toMatch(/^4 .*turns\/turns\.log, byte 80: .*recover/s);
  expect(sh.failure('export', 'store', '1')).toMatch(/^4 .*turns\/turns\.log, byte 80: /);
  const report = sh.run('verify', 'store', '--json');
  expect([report.status, JSON.parse(report.stdout).ok]).toEqual([4, false]);

  expect(sh.run('recover', 'store', 'saved')).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/^warning: .*turns\.log, byte 80/m),
  });
  expect(sh.output('verify', 'saved')).toBe('saved is intact.\n');
  expect(sh.json('export', 'saved', '2')).toEqual(other);
  expect(sh.snapshot('store')).toEqual(before);
});

test('recover overwrites nothing', () => {
  const sh = shellWithStore();
  const before = sh.snapshot();
  for (const out of ['store', 'chat.json', '.']) {
    expect(sh.failure('recover', 'store', out)).toMatch(/^1 .*exists already/);
  }
  expect(sh.snapshot()).toEqual(before);
});

test('compact erases a deleted conversation, and keeps the ids of the others', async () => {
  const sh = shellWithStore();
  sh.output('import', 'store', sh.write('b.json', [{ role: 'user', content: 'Keep' }]));
  const holdsText = () =>
    Object.values(sh.snapshot('store')).some((file) =>
      Buffer.from(file, 'base64').includes('café'),
    );
  const workspace = await openWorkspace(sh.at('store'));
  await (await workspace.context(1)).delete();
  await workspace.close();
  const log = sh.json('log', 'store');

  expect(sh.output('info', 'store')).toMatch(/^Turns +4 \(3 that compact would remove\)$/m);
  expect(holdsText()).toBe(true);
  expect(sh.json('compact', 'store')).toMatchObject({ removedTurns: 3, removedBlobs: 3 });
  expect(holdsText()).toBe(false);
  expect(sh.json('log', 'store')).toEqual(log);
});

test('compact keeps a branch that was left, unless told otherwise', async () => {
  const sh = shellWithStore();
  const workspace = await openWorkspace(sh.at('store'));
  await (await workspace.context(1)).append('instead', { parentId: 1 });
  await workspace.close();
  expect(sh.output('compact', 'store')).toMatch(/^Removed 0 turns/);
  expect(sh.output('compact', 'store', '--drop-left-branches')).toMatch(/^Removed 2 turns/);
});

test('an exported workspace is read without unpacking, and never changed', async () => {
  const sh = shellWithStore();
  const workspace = await openWorkspace(sh.at('store'));
  await writeFile(sh.at('backup'), workspace.export());
  await workspace.close();

  expect(sh.json('log', 'backup')).toEqual(sh.json('log', 'store'));
  expect(sh.output('verify', 'backup')).toBe('backup is intact.\n');
  expect(sh.failure('fork', 'backup', '1')).toMatch(/^1 .*can only be read/);
  sh.output('recover', 'backup', 'copy');
  expect(sh.json('export', 'copy', '1')).toEqual(CHAT);
  sh.write('cut', readFileSync(sh.at('backup')).subarray(0, 600));
  expect(sh.failure('log', 'cut')).toMatch(/^2 error: cut, byte \d+: .*cut short/);
  expect(sh.failure('verify', 'cut')).toMatch(/^4 error: cut, byte \d+: .*cut short/);
});
