import * as fs from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import { AgentFS } from 'agentfs-sdk';
import { beforeEach, expect, test } from 'vitest';
import { openAgentFs, openOverlay } from '@offshoot/core/agentfs/index.ts';
import { readRange } from '@offshoot/core/device/device.ts';
import { MemoryDevice } from '@offshoot/core/device/memory-device.ts';
import { openFolder } from '../folder-file-system.ts';
import { openWorkspace } from '../open-workspace.ts';
import {
  failure,
  json,
  lines,
  output,
  startInFolder,
  treeOf,
  write,
} from './test-support/in-process.ts';

beforeEach(startInFolder);

test("agentfs-sdk's database is read with its log, and changed", async () => {
  const sdk = await AgentFS.open({ path: 'sdk.db' });
  await sdk.fs.writeFile('/note', 'from the SDK');
  await sdk.kv.set('user:theme', { dark: true });
  await sdk.kv.set('other', 1);
  await sdk.tools.record('search', 100, 102, { q: 'a' }, 'found');
  await sdk.tools.record('fetch', 200, 201, {}, undefined, 'refused');
  await sdk.close();
  for (const suffix of ['', '-wal']) write(`in/a.db${suffix}`, fs.readFileSync(`sdk.db${suffix}`));
  const before = treeOf('in');
  expect(await output('cat', 'in/a.db', 'note')).toBe('from the SDK');
  expect(await json('kv', 'in/a.db', '--prefix', 'user:')).toEqual([
    { key: 'user:theme', value: { dark: true } },
  ]);
  expect(await output('kv', 'in/a.db', 'other')).toBe('1\n');
  expect(await failure('kv', 'in/a.db', 'none')).toMatch(/^3 /);
  expect(await json('tools', 'in/a.db')).toMatchObject([
    { name: 'search', result: 'found' },
    { name: 'fetch' },
  ]);
  expect(await lines('tools', 'in/a.db', '--status', 'error')).toEqual([
    expect.stringMatching(/^ID/),
    expect.stringMatching(/error +fetch: refused$/),
  ]);
  expect(await json('tools', 'in/a.db', '--stats')).toHaveLength(2);
  expect(await failure('convert', 'in/a.db', 'a.tcow')).toMatch(
    /^0 warning: .*2 keys and 2 tool calls/,
  );
  expect(treeOf('in')).toEqual(before);
  expect(await failure('ls', write('alone.db', fs.readFileSync('sdk.db')))).toMatch(/-wal/);
  await output('insert', 'in/a.db', 'added', 'source/empty');
  expect(fs.readdirSync('in')).toEqual(['a.db']);
  expect(await lines('ls', 'in/a.db')).toEqual(['/added', '/note']);
});

test("diff shows what an overlay's delta records", async () => {
  const device = new MemoryDevice();
  const delta = await openAgentFs(device);
  const overlay = openOverlay(await openFolder('source', { readOnly: true }), delta);
  overlay.writeFile('/empty', 'filled');
  overlay.writeFile('/new', 'new');
  overlay.unlink('/bin/data');
  delta.checkpoint();
  write('delta.db', readRange(device, 0, device.size));
  delta.close();
  expect(await lines('diff', 'delta.db')).toEqual(['D /bin/data', 'M /empty', 'A /new']);
});

test('an old schema changes only through upgrade', async () => {
  const fixture = new URL(
    '../../../core/src/agentfs/test-support/fixtures/spec-0.0.db.gz',
    import.meta.url,
  );
  write('old.db', gunzipSync(fs.readFileSync(fixture)));
  await output('extract', 'old.db', 'before');
  expect(await failure('insert', 'old.db', 'new', 'source/empty')).toMatch(/^1 .*upgrade/);
  expect(await json('upgrade', 'old.db')).toEqual({ from: '0.0', to: '0.4', changed: true });
  expect(await json('upgrade', 'old.db')).toMatchObject({ changed: false });
  await output('insert', 'old.db', 'new', 'source/empty');
  await output('extract', 'old.db', 'after');
  expect(treeOf('after')).toEqual({ ...treeOf('before'), new: '' });
});

test.each(['store', 'store.tar', 'store.tgz'])(
  "a turn's files, keys and calls are read from %s",
  async (store) => {
    const workspace = await openWorkspace('store');
    const chat = await workspace.createContext();
    await chat.files.writeFile('/plan.md', 'first\n');
    await chat.append('one');
    await chat.files.writeFile('/plan.md', 'second\n');
    await chat.append('two');
    await chat.files.writeFile('/draft', 'since the last turn');
    await workspace.kv.set('theme', 'dark');
    await workspace.tools.record('edit', 1, 2);
    const tar = new Uint8Array(await new Response(workspace.export()).arrayBuffer());
    await workspace.close();
    write('store.tar', tar);
    write('store.tgz', gzipSync(tar));
    const before = treeOf('.');
    expect(await json('info', store)).toMatchObject({ format: 'turns', turns: 2 });
    expect(await json('verify', store)).toEqual({ ok: true, problems: [] });
    expect(await lines('ls', store, '--context', '1')).toEqual(['/draft', '/plan.md']);
    expect(await output('cat', store, 'plan.md', '--turn', '1')).toBe('first\n');
    expect(await json('stat', store, 'plan.md', '--turn', '2')).toMatchObject({ size: 7 });
    expect(await lines('diff', store, '1', '2')).toEqual(['M /plan.md']);
    expect(await output('diff', store, '--turn', '2', '-u')).toContain('-first\n+second\n');
    expect(await lines('diff', store, '--context', '1')).toEqual(['A /draft']);
    expect(await json('kv', store)).toEqual([{ key: 'theme', value: 'dark' }]);
    expect(await json('tools', store)).toMatchObject([{ name: 'edit' }]);
    expect(await failure('ls', store, '--turn', '9')).toMatch(/^3 /);
    expect(await failure('ls', 'store')).toMatch(/^1 .*--turn or --context/);
    expect(treeOf('.')).toEqual(before);
    await output('convert', store, 'turn.tcow', '--turn', '1');
    await output('recover', store, 'saved');
    await output('extract', 'saved', 'out', '--turn', '1');
    expect([treeOf('out'), await output('diff', 'turn.tcow', 'out')]).toEqual([
      { 'plan.md': 'first\n' },
      '',
    ]);
  },
);
