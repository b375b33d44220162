import { blake3 } from '@noble/hashes/blake3.js';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { openWorkspace } from '../index.ts';
import { CHAT, shell, shellWithStore } from './test-support/program.ts';

const linksOf = (log: any) =>
  log.contexts.map(({ turns }: any) => turns.map(({ id, parent }: any) => `${parent}>${id}`));

test('an import is listed, and exported as it was', () => {
  const sh = shell();
  expect(sh.output('import', 'new/store', sh.write('chat.json', CHAT))).toBe(
    'context 1 (3 turns, head 3): Où est le café? 東京 🙂\nImported 1 context into new/store.\n',
  );
  expect(JSON.stringify(JSON.parse(sh.output('export', 'new/store', '1')))).toBe(
    JSON.stringify(CHAT),
  );
  expect(sh.output('log', 'new/store')).toMatch(/^ +3 +2 +2 +\d+ {2}[0-9a-f]{12} {2}\S+$/m);
  expect(sh.json('info', 'new/store')).toMatchObject({ format: 'turns', contexts: 1, turns: 3 });
});

test('the log has the fixed JSON shape', async () => {
  const sh = shell();
  const bytes = new Uint8Array(5000);
  const workspace = await openWorkspace(sh.at('store'));
  const context = await workspace.createContext({ title: 'Bytes' });
  await context.append(bytes, { type: 'a.Raw' });
  await context.append(bytes, { type: 'b.Raw' });
  await workspace.createContext();
  await workspace.close();

  const payload = { size: 5000, hash: Buffer.from(blake3(bytes)).toString('hex') };
  const turns = [
    { id: 1, parent: 0, depth: 0, type: 'a.Raw', ...payload },
    { id: 2, parent: 1, depth: 1, type: 'b.Raw', ...payload },
  ];
  const empty = { id: 2, head: 0, title: '', length: 0, turns: [] };
  expect(sh.json('log', 'store')).toEqual({
    contexts: [{ id: 1, head: 2, title: 'Bytes', length: 2, turns }, empty],
  });
  expect(sh.json('log', 'store', '--context', '2')).toEqual({ contexts: [empty] });
  expect(sh.json('export', 'store', '2')).toEqual([]);
});

test('each leaf of a zipped ChatGPT export is a context, and they share their start', () => {
  const sh = shell();
  const node = (parent: string, text: string) => ({
    parent,
    message: { author: { role: 'user' }, content: { parts: [text] } },
  });
  const mapping = {
    root: { parent: null, message: null },
    question: node('root', 'Why?'),
    first: node('question', 'Because.'),
    second: node('question', 'Why not?'),
  };
  const zip = zipSync({ 'conversations.json': Buffer.from(JSON.stringify([{ mapping }])) });
  sh.output('import', 'store', sh.write('download', zip));
  expect(linksOf(sh.json('log', 'store'))).toEqual([
    ['0>1', '1>2'],
    ['0>1', '1>3'],
  ]);
  expect(sh.json('export', 'store', '2')).toEqual([
    mapping.question.message,
    mapping.second.message,
  ]);
});

test('an export can be piped into another store, digit for digit', () => {
  const text =
    '[\n  {"role":"user","content":"é","id":1234567890123456789,"at":1714585031150}\n]\n';
  const sh = shell();
  expect(sh.pipe(text, 'import', 'store', '-').status).toBe(0);
  expect(sh.output('export', 'store', '1')).toBe(text);
});

test('if one file is broken, its line is named and nothing is imported', () => {
  const sh = shellWithStore();
  sh.write('broken.jsonl', `${JSON.stringify(CHAT[0])}\r\n{"role":\r\n`);
  const before = sh.snapshot();
  for (const store of ['store', 'new/store']) {
    expect(sh.failure('import', store, 'chat.json', 'broken.jsonl')).toMatch(
      /^2 error: broken\.jsonl, line 2: /,
    );
  }
  expect(sh.failure('import', 'new', 'chat.json', 'missing.json')).toMatch(/^3 .*missing\.json/);
  expect(sh.snapshot()).toEqual(before);
});

test('a fork shares the turns up to its own', () => {
  const sh = shellWithStore();
  expect(sh.output('fork', 'store', '2')).toBe('2\n');
  expect(sh.json('fork', 'store', '1', '--title', 'Retry')).toEqual({
    id: 3,
    head: 1,
    title: 'Retry',
    length: 1,
  });
  expect(linksOf(sh.json('log', 'store'))).toEqual([
    ['0>1', '1>2', '2>3'],
    ['0>1', '1>2'],
    ['0>1'],
  ]);
});

test('an export applies patches and tombstones, and the log marks them', async () => {
  const sh = shellWithStore();
  const workspace = await openWorkspace(sh.at('store'));
  await workspace.patch(1, 'patched');
  await workspace.tombstone(2);
  await workspace.close();
  expect(sh.json('export', 'store', '1')).toEqual(['patched', CHAT[2]]);
  expect(sh.output('log', 'store')).toMatch(/\(patched\)\n.*\(tombstone\)\n/);
});

test('a store that another process writes can be read, but not changed', async () => {
  const sh = shellWithStore();
  const workspace = await openWorkspace(sh.at('store'));
  try {
    await (await workspace.context(1)).append('live');
    expect(sh.json('export', 'store', '1')).toEqual([...CHAT, 'live']);
    expect(sh.failure('fork', 'store', '1')).toMatch(/^1 .*open for writing/);
  } finally {
    await workspace.close();
  }
});
