import { encode } from '@msgpack/msgpack';
import { describe, expect, test } from 'vitest';
import { toHex } from '../base/bytes.ts';
import { MemoryDevice } from '../device/memory-device.ts';
import { MemoryVolume } from '../device/memory-volume.ts';
import { inspect } from '../inspect/inspect.ts';
import { connectLocally } from '../protocol/local.ts';
import { CrashingVolume } from '../testing/crashing-volume.ts';
import { openTurnStore, recoverTurnStore } from '../turns/index.ts';
import { attachRoot, putBlob } from '../turns/raw-access.ts';
import { filesOf, holdsText, volumeOf } from '../turns/test-support/volumes.ts';
import { unpackArchive } from './archive.ts';
import { openWorkspaceHost } from './host.ts';
import { recoverWorkspace, verifyWorkspace } from './salvage.ts';

const openBlob = async (blob) => new MemoryDevice(new Uint8Array(await blob.arrayBuffer()));
const openHost = (volume, options = {}) =>
  openWorkspaceHost(volume, { persistent: false, openBlob, ...options });
const open = async (volume = new MemoryVolume(), options = {}) =>
  connectLocally(await openHost(volume, options));
const bytesOf = async (stream) => new Uint8Array(await new Response(stream).arrayBuffer());
const kinds = (changes) => changes.map(({ kind, path }) => `${kind} ${path}`);
const folder = (files) =>
  Object.entries(files).map(([path, text]) => ({ path, file: new Blob([text]) }));

async function textsOf(files) {
  const entries = (await files.list('/', { recursive: true })).filter(
    ({ type }) => type === 'file',
  );
  return Object.fromEntries(
    await Promise.all(entries.map(async ({ path }) => [path, await files.readFile(path, 'utf8')])),
  );
}

/** Writes and deletes files, and then appends a turn. */
async function turnWith(context, files) {
  for (const [path, text] of Object.entries(files)) {
    await (text === null
      ? context.files.rm(path, { recursive: true })
      : context.files.writeFile(path, text, { recursive: true }));
  }
  return context.append('turn');
}

test('a fork sees the files of its turn, not later ones, and so does a reopened workspace', async () => {
  const volume = new MemoryVolume();
  let workspace = await open(volume);
  const chat = await workspace.createContext();
  const first = await turnWith(chat, { '/plan': 'pin' });
  const plain = await chat.append('no change');
  const second = await turnWith(chat, { '/plan': 'rewrite', '/src/a': 'a' });
  await chat.files.writeFile('/unsealed', 'kept');
  const retry = await workspace.fork(plain.id);
  await workspace.close();

  workspace = await open(volume);
  expect([first, plain, second].map((turn) => 'filesRoot' in turn)).toEqual([true, false, true]);
  expect(await textsOf((await workspace.context(retry.id)).files)).toEqual({ '/plan': 'pin' });
  expect(await textsOf(workspace.filesAt(second.id))).toEqual({
    '/plan': 'rewrite',
    '/src/a': 'a',
  });
  expect(kinds(await (await workspace.context(chat.id)).changes())).toEqual(['added /unsealed']);
  expect(kinds(await workspace.diff(first.id, second.id))).toEqual([
    'changed /plan',
    'added /src',
    'added /src/a',
  ]);
  expect(await textsOf((await workspace.edit(second.id, 'other words')).files)).toHaveProperty(
    '/src/a',
  );
  await expect(workspace.filesAt(first.id).writeFile('/plan', '')).rejects.toMatchObject({
    code: 'EROFS',
  });
});

test('calls that are made together take effect in order', async () => {
  const workspace = await open();
  const chat = await workspace.createContext();
  const turns = await Promise.all(
    [1, 2, 3].map((n) => (void chat.files.writeFile('/n', `${n}`), chat.append(n))),
  );
  expect(
    await Promise.all(turns.map(({ id }) => workspace.filesAt(id).readFile('/n', 'utf8'))),
  ).toEqual(['1', '2', '3']);
});

test('reading files, keys and tool calls creates nothing', async () => {
  const volume = new MemoryVolume();
  const workspace = await open(volume);
  const chat = await workspace.createContext();
  const names = await volume.list();
  expect([
    await chat.files.readdir('/'),
    await chat.changes(),
    await workspace.kv.list(),
    await workspace.tools.getStats(),
  ]).toEqual([[], [], [], []]);
  expect(await workspace.kv.get('theme')).toBeUndefined();
  expect(await volume.list()).toEqual(names);
});

test('a file write costs one flush, a turn that seals it two, and a turn with no change one', async () => {
  const volume = new CrashingVolume({ seed: 0 });
  const chat = await (await open(volume)).createContext();
  await turnWith(chat, { '/a': 'warm' });
  const costs = [];
  for (const call of [
    () => chat.files.writeFile('/a', 'x'),
    () => chat.append(1),
    () => chat.append(2),
  ]) {
    const before = volume.flushes;
    await call();
    costs.push(volume.flushes - before);
  }
  expect(costs).toEqual([1, 2, 1]);
});

test('a rewind takes the files back, keeps the turns that it leaves, and can be undone', async () => {
  const workspace = await open();
  const chat = await workspace.createContext();
  const [first, second] = [
    await turnWith(chat, { '/a': '1' }),
    await turnWith(chat, { '/a': '2' }),
  ];
  const heard = [];
  workspace.subscribe((changes) => heard.push(...changes));
  await chat.files.writeFile('/a', 'discarded');
  await chat.rewind(first.id);
  expect([(await chat.head()).id, await textsOf(chat.files)]).toEqual([first.id, { '/a': '1' }]);
  await workspace.compact();
  await chat.rewind(second.id);
  expect(await textsOf(chat.files)).toEqual({ '/a': '2' });
  await chat.files.writeFile('/a', 'stays');
  await expect(chat.rewind(99)).rejects.toMatchObject({ code: 'ENOENT' });
  expect(await textsOf(chat.files)).toEqual({ '/a': 'stays' });
  expect(heard.map(({ kind }) => kind)).toEqual(['files', 'rewind', 'compact', 'rewind', 'files']);
});

test('a named parent gives its files, with the writes since the last turn on top', async () => {
  const workspace = await open();
  const chat = await workspace.createContext();
  const first = await turnWith(chat, { '/a': '1' });
  await turnWith(chat, { '/a': '2', '/dir/abandoned': '' });
  await chat.files.writeFile('/dir/new', 'written');
  await chat.append('again', { parentId: first.id });
  expect(await textsOf(chat.files)).toEqual({ '/a': '1', '/dir/new': 'written' });
  expect(await chat.changes()).toEqual([]);
});

test("another branch's changes apply whole, or not at all", async () => {
  const workspace = await open();
  const ours = await workspace.createContext();
  const theirs = await workspace.fork((await turnWith(ours, { '/both': '0', '/gone': '0' })).id);
  const clean = await turnWith(theirs, { '/new/file': 't', '/gone': null });
  const clashing = await turnWith(theirs, { '/both': 't', '/more': 't' });
  await ours.files.writeFile('/both', 'o');

  expect(await ours.apply(clashing.id)).toMatchObject({
    applied: false,
    conflicts: [{ path: '/both' }],
  });
  expect(kinds((await ours.apply(clean.id, { dryRun: true })).changes)).toEqual([
    'deleted /gone',
    'added /new',
    'added /new/file',
  ]);
  expect(await textsOf(ours.files)).toEqual({ '/both': 'o', '/gone': '0' });
  expect((await ours.apply(clean.id)).applied).toBe(true);
  await theirs.files.writeFile('/late', 't');
  await ours.apply({ contextId: theirs.id }, { sinceTurnId: clashing.id });
  expect(await textsOf(ours.files)).toEqual({ '/both': 'o', '/late': 't', '/new/file': 't' });
});

describe('files in and out', () => {
  test.each(['tar', 'tcow', 'trivialfs', 'agentfs', 'orbital'])(
    "a turn's files as %s seed another context",
    async (format) => {
      const workspace = await open();
      const [from, to] = [await workspace.createContext(), await workspace.createContext()];
      const turn = await turnWith(from, { '/d/ü': 'ü', '/top': 'top' });
      const image = await bytesOf(workspace.exportFiles(turn.id, { format }));
      expect((await inspect(image)).format).toBe(format);
      await to.importFiles(folder({ 'into/d/own': 'own', 'into/top': 'replaced' }));
      await to.importFiles(image, { path: '/into' });
      expect(await textsOf(to.files)).toEqual({
        '/into/d/own': 'own',
        '/into/d/ü': 'ü',
        '/into/top': 'top',
      });
      const part = await inspect(
        await bytesOf(workspace.exportFiles({ contextId: to.id }, { format, path: '/into/d' })),
      );
      expect(part.readdir('/')).toEqual(['own', 'ü']);
    },
  );

  test('an import leaves a directory that a file has the name of, and says so', async () => {
    const chat = await (await open()).createContext();
    await turnWith(chat, { '/docs/a': 'kept', '/empty/b': '' });
    await chat.files.unlink('/empty/b');
    const report = await chat.importFiles(folder({ docs: 'skipped', empty: 'new' }));
    expect(report).toMatchObject({
      entries: 1,
      bytes: 3,
      losses: [{ path: '/docs', kind: 'skipped' }],
    });
    expect(await textsOf(chat.files)).toEqual({ '/docs/a': 'kept', '/empty': 'new' });
  });

  test('a cancelled import changes nothing', async () => {
    const chat = await (await open()).createContext();
    const stop = new AbortController();
    const many = folder(
      Object.fromEntries(Array.from({ length: 3000 }, (_, n) => [`f${n}`, `${n}`])),
    );
    await expect(
      chat.importFiles(many, { signal: stop.signal, onProgress: () => stop.abort() }),
    ).rejects.toMatchObject({ code: 'ECANCELED' });
    expect(await chat.files.readdir('/')).toEqual([]);
  });

  test('a history has a layer for each turn that changed files, and says what it lost', async () => {
    const chat = await (await open()).createContext();
    await chat.append('before any files');
    await turnWith(chat, { '/a': '1', '/b': '1' });
    await chat.append('no change');
    await turnWith(chat, { '/a': '2', '/b': null, '/.wh.a': '' });
    const losses = [];
    const { history } = await inspect(
      await bytesOf(chat.exportHistory({ onLoss: (loss) => losses.push(loss.path) })),
    );
    const layers = history
      .versions()
      .map(({ id, label }) => [
        label,
        history.at(id).readdir('/'),
        history.at(id).readFile('/a', 'utf8'),
      ]);
    expect(layers).toEqual([
      ['turn 2', ['a', 'b'], '1'],
      ['turn 4', ['a'], '2'],
    ]);
    expect(losses).toEqual(['/.wh.a']);
  });

  test('an exported workspace has the files, keys and tool calls of the moment that it began', async () => {
    const workspace = await open();
    const chat = await workspace.createContext();
    await turnWith(chat, { '/a': 'sealed' });
    await chat.files.writeFile('/b', 'unsealed');
    await workspace.kv.set('when', new Date(0));
    const call = await workspace.tools.start('grep', { for: 'x' }, { contextId: chat.id });
    const [first, rest] = workspace.export().tee();
    await first.getReader().read();
    await chat.files.writeFile('/b', 'too late');
    const volume = new MemoryVolume();
    await unpackArchive(new MemoryDevice(await bytesOf(rest)), volume);
    const copy = await open(volume);
    expect(await textsOf((await copy.context(chat.id)).files)).toEqual({
      '/a': 'sealed',
      '/b': 'unsealed',
    });
    expect(await copy.kv.get('when')).toBe('1970-01-01T00:00:00.000Z');
    expect(await copy.tools.get(call)).toMatchObject({
      status: 'pending',
      interrupted: true,
      contextId: chat.id,
    });
    expect(await copy.verify()).toMatchObject({ ok: true });
  });
});

test("compaction erases a deleted context's files and a deleted key, and keeps what a fork shares", async () => {
  const volume = new MemoryVolume();
  const workspace = await open(volume);
  const chat = await workspace.createContext();
  const fork = await workspace.fork((await turnWith(chat, { '/shared': 'SHARED' })).id);
  await turnWith(chat, { '/SECRET name': 'SECRET sealed' });
  await chat.files.writeFile('/other', 'SECRET unsealed');
  await workspace.kv.set('key', 'SECRET value');
  await Promise.all([workspace.kv.delete('key'), chat.delete()]);
  await workspace.compact();
  expect(await textsOf(fork.files)).toEqual({ '/shared': 'SHARED' });
  await workspace.close();
  expect(holdsText(await filesOf(volume), 'SECRET')).toEqual([]);
  expect(holdsText(await filesOf(volume), 'SHARED')).toEqual(['offshoot/files.orb']);
});

test("a CXDB client's tree can be read, compared and built on", async () => {
  const host = await openHost(new MemoryVolume());
  const workspace = connectLocally(host);
  const chat = await workspace.createContext();
  const turn = await chat.append('with a tree');
  const put = (bytes) => {
    const hash = host.store.engine.state.codecs.blake3(bytes);
    putBlob(host.store.engine, toHex(hash), bytes);
    return hash;
  };
  const entry = (name, kind, bytes) => ({
    1: name,
    2: kind,
    3: 0o750,
    4: bytes.length,
    5: put(bytes),
  });
  const text = (content) => new TextEncoder().encode(content);
  const source = encode([entry('main.go', 0, text('package main')), entry('..', 0, text('out'))]);
  attachRoot(
    host.store.engine,
    turn.id,
    toHex(put(encode([entry('src', 1, source), entry('link', 2, text('src/main.go'))]))),
  );

  expect(await workspace.filesAt(turn.id).readFile('/link', 'utf8')).toBe('package main');
  const next = await turnWith(chat, { '/src/new.go': 'new' });
  expect(await textsOf(chat.files)).toEqual({
    '/src/main.go': 'package main',
    '/src/new.go': 'new',
  });
  expect(kinds(await workspace.diff(turn.id, next.id))).toEqual(['added /src/new.go']);
});

test('with relaxed durability, a power cut leaves no turn without its files, and no files with the wrong turn', async () => {
  for (let seed = 0; seed < 40; seed++) {
    const volume = new CrashingVolume({ seed });
    const chat = await (await open(volume, { durability: 'relaxed' })).createContext();
    for (let n = 1; n <= 4; n++) await turnWith(chat, { '/n': `${n}` });
    const workspace = await open(volume.reboot());
    const again =
      (await workspace.contexts()).length > 0
        ? await workspace.context(1)
        : await workspace.createContext();
    for (const { id } of await again.last(9))
      expect(await workspace.filesAt(id).readFile('/n', 'utf8')).toBe(`${id}`);
    const files = await textsOf(again.files);
    for (let n = 0; n < 4; n++) await again.append('same files');
    expect(await textsOf(again.files)).toEqual(files);
  }
});

test('damage to the image is reported, hides no turn, and can be recovered from', async () => {
  const volume = new MemoryVolume();
  const workspace = await open(volume);
  const chat = await workspace.createContext();
  await turnWith(chat, { '/good': 'good', '/bad': 'DAMAGE HERE' });
  await workspace.kv.set('key', 1);
  await workspace.close();
  const files = await filesOf(volume);
  const image = files['offshoot/files.orb'];

  const emptied = await verifyWorkspace(
    await volumeOf({ ...files, 'offshoot/files.orb': new Uint8Array(0) }),
  );
  expect(emptied.problems).toMatchObject([
    { message: expect.stringContaining('The files of turn 1') },
  ]);

  image[Buffer.from(image).lastIndexOf('DAMAGE HERE')] ^= 1;
  expect((await verifyWorkspace(await volumeOf(files))).ok).toBe(false);
  expect(await (await (await open(await volumeOf(files))).context(1)).last(9)).toHaveLength(1);
  const target = new MemoryVolume();
  expect((await recoverWorkspace(await volumeOf(files), target)).problems).not.toEqual([]);
  const mended = await open(target);
  expect([await mended.filesAt(1).readFile('/good', 'utf8'), await mended.kv.get('key')]).toEqual([
    'good',
    1,
  ]);
});

test('the turn store alone moves no head away from its files, and says what it does not recover', async () => {
  const volume = new MemoryVolume();
  const workspace = await open(volume);
  const chat = await workspace.createContext();
  await chat.files.writeFile('/a', 'acknowledged');
  await workspace.close();

  const store = await openTurnStore(volume);
  const draft = store.createDraft(chat.id);
  const moves = [
    () => store.append(chat.id, 1),
    () => store.sealDraft(draft.id),
    () => store.rewind(chat.id, 0),
  ];
  for (const move of moves) expect(move).toThrow(/Use openWorkspace/);
  store.close();
  const { problems } = await recoverTurnStore(volume, new MemoryVolume());
  expect(problems).toMatchObject([{ severity: 'error', file: 'offshoot/files.orb' }]);
  expect(await textsOf((await (await open(volume)).context(chat.id)).files)).toEqual({
    '/a': 'acknowledged',
  });
});

test('a draft can refuse to be sealed once the head has moved on', async () => {
  const chat = await (await open()).createContext();
  const draft = await chat.createDraft();
  const meanwhile = await turnWith(chat, { '/a': '1' });
  await expect(draft.seal('late', { expectedHeadId: draft.parentId })).rejects.toMatchObject({
    code: 'ECONFLICT',
  });
  expect([(await chat.head()).id, (await chat.drafts()).length]).toEqual([meanwhile.id, 1]);
});
