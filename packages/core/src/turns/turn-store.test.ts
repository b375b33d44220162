import { blake3 } from '@noble/hashes/blake3.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import { beforeEach, describe, expect, test } from 'vitest';
import { MemoryVolume } from '../device/memory-volume.ts';
import { openTurnStore } from './index.ts';
import { codeOf, filesOf, holdsText } from './test-support/volumes.ts';

let volume, store, chat;
const values = (turns) => [...turns].map((turn) => turn.value);
const ids = (turns) => turns.map((turn) => turn.id);
const say = (...texts) => texts.map((text) => store.append(chat, text).id);

async function reopen(options) {
  store.close();
  store = await openTurnStore(volume, options);
}

beforeEach(async () => {
  volume = new MemoryVolume();
  store = await openTurnStore(volume);
  chat = store.createContext({ title: 'Chat' }).id;
});

describe('payloads', () => {
  test('bytes are stored as they are, under their BLAKE3', () => {
    const bytes = new Uint8Array([9, 1, 2, 3, 9]).subarray(1, 4);
    const turn = store.append(chat, bytes, { type: 'image.Raw', typeVersion: 3 });
    expect(turn).toMatchObject({
      hash: bytesToHex(blake3(bytes)),
      size: 3,
      codec: 0,
      typeVersion: 3,
    });
    expect(store.head(chat)).toEqual({ ...turn, value: bytes });
    expect(store.blob(turn.hash)).toEqual(bytes);
  });

  test('equal payloads are stored once, compressed only where that is smaller', () => {
    const text = store.append(chat, 'again '.repeat(2000));
    store.append(store.createContext().id, 'again '.repeat(2000));
    const noise = store.append(chat, crypto.getRandomValues(new Uint8Array(3000)));
    expect(store.info()).toMatchObject({
      blobs: 2,
      payloadBytes: 2 * text.size + 3000,
      uniqueBytes: text.size + 3000,
    });
    expect(store.blobInfo(text.hash).storedSize).toBeLessThan(100);
    expect(store.blobInfo(noise.hash)).toMatchObject({ compression: 'none', storedSize: 3000 });
  });

  test('key order is kept unless sorting is asked for', () => {
    store.append(chat, { b: 1, a: 2 });
    expect(Object.keys(store.head(chat).value)).toEqual(['b', 'a']);
    const [first, second] = [
      { b: 1, a: 2 },
      { a: 2, b: 1 },
    ].map((v) => store.append(chat, v, { sortKeys: true }));
    expect(first.hash).toBe(second.hash);
  });

  test('64 MiB round-trips, and a byte more is refused', async () => {
    const bytes = new Uint8Array(64 * 2 ** 20);
    for (let at = 0; at < bytes.length; at += 97) bytes[at] = at >> 9;
    store.append(chat, bytes);
    await reopen();
    expect(Buffer.compare(store.head(chat).value, bytes)).toBe(0);
    expect(codeOf(() => store.append(chat, new Uint8Array(bytes.length + 1)))).toBe('ELIMIT');
  });

  test('changing a value that was read does not change the next read', () => {
    store.append(chat, { list: [1] });
    store.head(chat).value.list.push(2);
    expect(store.head(chat).value).toEqual({ list: [1] });
  });

  test('a payload that does not decode is given as bytes', () => {
    store.append(chat, new TextEncoder().encode('{"a":1}'), { codec: 3 });
    store.append(chat, new Uint8Array([0xdd, 255, 255, 255, 255]), { codec: 1 });
    expect(values(store.last(chat, 2))).toEqual([
      { a: 1 },
      new Uint8Array([0xdd, 255, 255, 255, 255]),
    ]);
  });

  test("a caller's compressor replaces the built-in one", async () => {
    await reopen({ compress: () => undefined });
    expect(store.blobInfo(store.append(chat, 'a'.repeat(999)).hash).compression).toBe('none');
  });

  test('the cache keeps to its bound', async () => {
    await reopen({ cacheBytes: 20_000 });
    say(...Array.from({ length: 50 }, (_, n) => `${n}`.repeat(1000)));
    store.last(chat, 50);
    expect(store.info().cache.usedBytes).toBeGreaterThan(10_000);
    expect(store.info().cache.usedBytes).toBeLessThanOrEqual(20_000);
  });
});

describe('appending', () => {
  test('a stale expected head is refused', () => {
    const [first] = say('a', 'b');
    expect(codeOf(() => store.append(chat, 'c', { expectedHeadId: first }))).toBe('ECONFLICT');
    expect(store.append(chat, 'c', { expectedHeadId: first + 1 }).depth).toBe(2);
  });

  test('an idempotency key holds across reopening and compaction, in its context only', async () => {
    const options = { idempotencyKey: 'a:b', expectedHeadId: 0 };
    const turn = store.append(chat, 'once', options);
    await store.compact();
    await reopen();
    expect(store.append(chat, 'once', options)).toEqual(turn);
    expect(codeOf(() => store.append(chat, 'other', options))).toBe('ECONFLICT');
    expect(store.append(store.createContext().id, 'once', options).id).toBe(turn.id + 1);
  });

  test('a batch that throws leaves nothing and announces nothing', () => {
    const heard = [];
    store.subscribe((changes) => heard.push(changes));
    expect(() => store.batch(() => [say('lost'), store.fork(99)])).toThrow('There is no turn 99.');
    const [turnId] = store.batch(() => [...say('kept'), store.renameContext(chat, 'New')]);
    expect(values(store.last(chat, 9))).toEqual(['kept']);
    expect(heard).toEqual([
      [
        { kind: 'append', contextId: chat, turnId },
        { kind: 'rename', contextId: chat },
      ],
    ]);
  });

  test.each([
    ['EINVAL', () => store.last(chat, -1)],
    ['EINVAL', () => store.range(chat, 0.5, 1)],
    ['EINVAL', () => store.turn('1')],
    ['EINVAL', () => store.turn(2 ** 53)],
    ['EINVAL', () => store.append(chat, () => 1)],
    ['EINVAL', () => store.append(chat, {}, { codec: 1 })],
    ['EINVAL', () => store.blob('abc')],
    ['EINVAL', () => store.batch(async () => say('a'))],
    ['ELIMIT', () => store.createContext({ title: 'x'.repeat(5000) })],
    ['ENOENT', () => store.append(9, 'a')],
    ['ENOENT', () => store.append(chat, 'a', { parentId: 9 })],
    ['ENOENT', () => store.blob('0'.repeat(64))],
    ['ENOENT', () => store.sealDraft(1)],
  ])('bad input is %s and changes nothing (%#)', (code, call) => {
    expect(codeOf(call)).toBe(code);
    expect(store.info()).toMatchObject({ contexts: 1, turns: 0, blobs: 0 });
  });
});

describe('reading', () => {
  test('pages, ranges and a replay agree at every depth', () => {
    const all = Array.from({ length: 300 }, (_, n) => n);
    const other = store.createContext().id;
    store.batch(() => all.forEach((n) => [say(n), store.append(other, 'between')]));
    for (const depth of all)
      expect(values(store.range(chat, depth, 3))).toEqual(all.slice(depth, depth + 3));
    expect(store.range(chat, 300, 5)).toEqual([]);
    expect(values(store.replay(chat))).toEqual(all);
    const paged = [];
    for (
      let page = store.last(chat, 64);
      page.length > 0;
      page = store.before(chat, page[0].id, 64)
    ) {
      paged.unshift(...values(page));
    }
    expect(paged).toEqual(all);
    expect(codeOf(() => store.before(chat, store.head(other).id, 1))).toBe('ENOENT');
  });

  test('a replay sees the history as it began, even across a compaction', async () => {
    const doomed = store.createContext().id;
    store.append(doomed, 'gone');
    const [, second] = say('a', 'b', 'c');
    const replay = store.replay(chat);
    replay.next();
    store.patch(second, 'changed');
    say('d');
    store.deleteContext(doomed);
    await store.compact();
    expect(values(replay)).toEqual(['b', 'c']);
  });

  test('regenerated answers stay as siblings after reopening', async () => {
    const [question, first] = say('question', 'first');
    const second = store.append(chat, 'second', { parentId: question }).id;
    const edited = store.edit(question, 'better question');
    store.append(store.createContext().id, 'unrelated');
    await store.compact();
    await reopen();
    expect(ids(store.siblings(first))).toEqual([first, second]);
    expect(ids(store.siblings(question))).toEqual([question, edited.headId]);
    expect(ids(store.contextsWith(first))).toEqual([]);
    expect(store.branches(second).map((b) => [b.parentId, b.lastId, b.contextIds])).toEqual([
      [0, question, []],
      [question, first, []],
      [question, second, [chat]],
      [0, edited.headId, [edited.id]],
    ]);
  });

  test('patches and tombstones read as of any moment', () => {
    const [, id] = say('a', 'b', 'c');
    const [patched, hidden] = [store.patch(id, 'B'), store.tombstone(id)];
    expect(values(store.last(chat, 2))).toEqual(['a', 'c']);
    expect(values(store.last(chat, 3, { asOf: 0 }))).toEqual(['a', 'b', 'c']);
    expect(values(store.last(chat, 3, { asOf: patched.seq }))).toEqual(['a', 'B', 'c']);
    expect(store.range(chat, 1, 1, { tombstones: true })[0]).toMatchObject({
      tombstone: true,
      patchSeq: hidden.seq,
    });
    expect(store.patches(id)).toEqual([patched, hidden]);
  });

  test('search takes its text literally, and finds left branches but not deleted ones', async () => {
    const [root, left] = say({ parts: [{ text: 'What is A.*B?' }] }, 'ÉCOLE a.*b');
    store.append(chat, 'axxb', { parentId: root });
    const doomed = store.createContext().id;
    store.append(doomed, 'a.*b');
    store.deleteContext(doomed);
    expect((await store.search('a.*b')).map((hit) => [hit.turnId, hit.contextId])).toEqual([
      [left, chat],
      [root, chat],
    ]);
    expect(await store.search('école', { contextId: chat })).toEqual([]);
    expect(await store.search('école')).toMatchObject([{ snippet: 'ÉCOLE a.*b' }]);
  });
});

test('a draft survives reopening, even when cut inside an emoji', async () => {
  const [parentId] = say('question');
  const { id } = store.createDraft(chat, { metadata: { role: 'assistant' } });
  for (const piece of ['Hi \ud83d', '\ude00']) store.appendToDraft(id, piece);
  await reopen();
  expect(store.drafts(chat)).toEqual([
    { id, contextId: chat, parentId, text: 'Hi 😀', metadata: { role: 'assistant' } },
  ]);
  store.sealDraft(id);
  expect([values(store.last(chat, 9)), store.drafts(chat)]).toEqual([['question', 'Hi 😀'], []]);
});

describe('compaction', () => {
  test("erases a deleted conversation's text from every file, and keeps what is shared", async () => {
    await reopen({ compress: () => undefined });
    const [shared] = say('shared text');
    const secret = store.fork(shared, { title: 'secret title' }).id;
    const turn = store.append(secret, 'secret turn', {
      idempotencyKey: 'secret key',
      type: 'secret type',
    });
    store.patch(turn.id, 'secret patch');
    store.append(secret, 'shared text');
    store.appendToDraft(store.createDraft(secret).id, 'secret draft');
    store.deleteContext(secret);
    expect(await store.compact()).toMatchObject({ removedTurns: 2, removedBlobs: 2 });
    await volume.close();
    expect(holdsText(await filesOf(volume), 'secret')).toEqual([]);
    store = await openTurnStore(volume);
    expect(store.turn(shared).value).toBe('shared text');
    expect([store.createContext().id, say('next')[0]]).toEqual([secret + 1, turn.id + 2]);
  });

  test('drops left branches only when asked', async () => {
    const [question, first] = say('question', 'first');
    store.append(chat, 'second', { parentId: question });
    expect((await store.compact()).removedTurns).toBe(0);
    expect((await store.compact({ dropLeftBranches: true })).removedTurns).toBe(1);
    expect(codeOf(() => store.turn(first))).toBe('ENOENT');
  });

  test('can be cancelled', async () => {
    say('a');
    await expect(store.compact({ signal: AbortSignal.abort() })).rejects.toMatchObject({
      code: 'ECANCELED',
    });
    expect((await store.compact()).removedTurns).toBe(0);
  });
});
