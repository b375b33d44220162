import { expect, test } from 'vitest';
import { OffshootError } from '../base/errors.ts';
import { MemoryDevice } from '../device/memory-device.ts';
import { MemoryVolume } from '../device/memory-volume.ts';
import { CrashingVolume } from '../testing/crashing-volume.ts';
import { unpackArchive } from '../workspace/archive.ts';
import { openWorkspaceHost } from '../workspace/host.ts';
import { connectLocally } from './local.ts';

const openBlob = async (blob) => new MemoryDevice(new Uint8Array(await blob.arrayBuffer()));
const open = async (volume = new MemoryVolume()) =>
  connectLocally(await openWorkspaceHost(volume, { persistent: false, openBlob }));
const values = (turns) => turns.map((turn) => turn.value);
const messages = (count) =>
  Array.from({ length: count }, (_, n) => ({ role: 'user', content: `m${n}` }));

test('asking for the last turns again gives fresh copies, and follows patches', async () => {
  const workspace = await open();
  const chat = await workspace.createContext();
  const ids = [];
  for (const value of [{ n: [1] }, { n: [1] }, Uint8Array.of(1), undefined])
    ids.push((await chat.append(value)).id);
  const values = async (options?) => (await chat.last(9, options)).map((turn) => turn.value);
  for (let round = 0; round < 3; round++) {
    const seen = await values();
    expect(seen).toEqual([{ n: [1] }, { n: [1] }, Uint8Array.of(1), undefined]);
    seen[0].n.push(2);
    expect(seen[1]).toEqual({ n: [1] });
    seen[2][0] = 9;
  }
  await workspace.tombstone(ids[0]);
  await workspace.patch(ids[2], Uint8Array.of(1), { codec: 2 });
  expect(await values({ tombstones: true })).toEqual([undefined, { n: [1] }, 1, undefined]);
  expect(await values({ values: false })).toEqual([undefined, undefined, undefined]);
  expect(await values({ asOf: 0 })).toEqual([{ n: [1] }, { n: [1] }, Uint8Array.of(1), undefined]);
});

test('calls made together run in order and share a flush, and a refused one fails alone', async () => {
  const volume = new CrashingVolume({ seed: 1 });
  const chat = await (await open(volume)).createContext();
  const before = volume.flushes;
  const results = await Promise.allSettled([
    chat.append('a'),
    chat.append('refused', { expectedHeadId: 0 }),
    chat.last(9),
    chat.append('b'),
  ]);
  expect(volume.flushes - before).toBe(1);
  expect(results[1].reason).toBeInstanceOf(OffshootError);
  expect(results[1].reason.code).toBe('ECONFLICT');
  expect(values(results[2].value)).toEqual(['a']);
  expect(values(await chat.last(9))).toEqual(['a', 'b']);
});

test('if the shared commit fails, every call in it fails', async () => {
  const volume = new CrashingVolume({ seed: 1 });
  const chat = await (await open(volume)).createContext();
  volume.failAt(volume.operations + 1, 'EIO');
  const results = await Promise.allSettled([chat.append('a'), chat.last(1), chat.append('b')]);
  expect(results.map((result) => result.reason?.code)).toEqual(['EIO', 'EIO', 'EIO']);
  expect(await chat.last(9)).toEqual([]);
});

test('a value is taken as it is at the call, and a result is the caller’s own', async () => {
  const chat = await (await open()).createContext();
  const value = { bytes: new Uint8Array([1]) };
  const appending = chat.append(value);
  value.bytes[0] = 2;
  await appending;
  (await chat.head()).value.bytes[0] = 3;
  expect((await chat.head()).value).toEqual({ bytes: new Uint8Array([1]) });
});

test('closing finishes the writes before it, and refuses those after', async () => {
  const volume = new MemoryVolume();
  const workspace = await open(volume);
  const chat = await workspace.createContext();
  const writes = messages(1500).map((message) => chat.append(message));
  await Promise.all([workspace.close(), workspace.close(), ...writes]);
  await expect(chat.append('late')).rejects.toMatchObject({ code: 'ECLOSED' });
  const replayed = [];
  for await (const turn of (await (await open(volume)).context(chat.id)).replay())
    replayed.push(turn);
  expect(values(replayed)).toEqual(messages(1500));
});

test('a draft shows its text at once, and is there after a crash', async () => {
  const volume = new CrashingVolume({ seed: 1 });
  const draft = await (await (await open(volume)).createContext()).createDraft();
  const writes = [draft.append('par'), draft.append('tial')];
  expect(draft.text).toBe('partial');
  await Promise.all(writes);
  const chat = await (await open(volume.reboot())).context(1);
  const [found] = await chat.drafts();
  await found.seal({ content: found.text });
  expect((await chat.head()).value).toEqual({ content: 'partial' });
});

test('subscribers hear of commits until they stop', async () => {
  const workspace = await open();
  const heard = [];
  const stop = workspace.subscribe((changes) => heard.push(...changes));
  const chat = await workspace.createContext();
  stop();
  await chat.append('unheard');
  expect(heard).toEqual([{ kind: 'create', contextId: chat.id }]);
});

test('a conversation goes in and comes out the same', async () => {
  const workspace = await open();
  const [{ id }] = await workspace.importConversations(
    new File([JSON.stringify(messages(700))], 'run.json'),
  );
  expect(await new Response((await workspace.context(id)).export()).json()).toEqual(messages(700));
});

test('a broken file writes nothing, and a cancelled import leaves no context', async () => {
  const volume = new MemoryVolume();
  const workspace = await open(volume);
  const lines = messages(40_000)
    .map((message) => JSON.stringify(message))
    .join('\n');
  await expect(
    workspace.importConversations(`${lines}\n{oops`, { name: 'a.jsonl' }),
  ).rejects.toThrow(/a\.jsonl.*40001/);
  expect((await workspace.info()).turns).toBe(0);
  const cancelling = new AbortController();
  const onProgress = ({ phase, done }) => phase === 'Storing' && done > 0 && cancelling.abort();
  const importing = workspace.importConversations(lines, { signal: cancelling.signal, onProgress });
  await expect(importing).rejects.toMatchObject({ code: 'ECANCELED' });
  await workspace.close();
  const reopened = await open(volume);
  expect(await reopened.info()).toMatchObject({ contexts: 0, repairs: [] });
  expect((await reopened.compact()).removedTurns).toBeGreaterThan(0);
});

test('an export is the workspace as it was at the first read', async () => {
  const workspace = await open();
  const chat = await workspace.createContext({ title: 'Kept' });
  await chat.append('before');
  const chunks = [];
  for await (const chunk of workspace.export()) {
    chunks.push(chunk);
    await chat.append('during');
  }
  const volume = new MemoryVolume();
  await unpackArchive(await openBlob(new Blob(chunks)), volume);
  const copy = await open(volume);
  expect(await copy.contexts()).toMatchObject([{ title: 'Kept', length: 1 }]);
  expect(await copy.verify()).toEqual({ ok: true, problems: [] });
});

test('an export that a compaction overtakes fails rather than mixing two stores', async () => {
  const workspace = await open();
  await (await workspace.createContext()).append(new Uint8Array(9).fill(1));
  await (
    await workspace.createContext()
  ).append(
    Buffer.concat(Array.from({ length: 50 }, () => crypto.getRandomValues(new Uint8Array(65_536)))),
  );
  const reader = workspace.export().getReader();
  await reader.read();
  await workspace.compact();
  const readOn = async () => (await reader.read()).done || readOn();
  await expect(readOn()).rejects.toMatchObject({ code: 'ECONFLICT' });
});
