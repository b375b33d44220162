import { beforeAll, describe, expect, test } from 'vitest';
import { MemoryVolume } from '../device/memory-volume.ts';
import { openTurnStore, recoverTurnStore, verifyTurnStore } from './index.ts';
import { viewOf } from './test-support/model.ts';
import { cxdbFiles, filesOf, openEager, volumeOf } from './test-support/volumes.ts';

let whole, wholeView, cxdbView;

const without = (files, ...names) =>
  Object.fromEntries(Object.entries(files).filter(([n]) => !names.includes(n)));
const flipped = (files, name, at) => ({
  ...files,
  [name]: files[name].with(at, files[name][at] ^ 16),
});
const open = async (files) => openTurnStore(await volumeOf(files));
const texts = (store, id) => store.last(id, 99, { tombstones: true }).map((turn) => turn.value);

async function recovered(files) {
  const target = new MemoryVolume();
  const report = await recoverTurnStore(await volumeOf(files), target);
  expect(await verifyTurnStore(target)).toEqual({ ok: true, problems: [] });
  return { report, store: await openTurnStore(target) };
}

beforeAll(async () => {
  const volume = new MemoryVolume();
  const store = await openEager(volume);
  const { id } = store.createContext({ title: 'Main' });
  for (const text of ['one', 'two', 'three', 'four'])
    store.append(id, text, { idempotencyKey: text });
  store.append(store.fork(2).id, 'aside');
  store.patch(1, 'One');
  wholeView = viewOf(store);
  store.close();
  whole = without(await filesOf(volume), 'offshoot/index.cache');
  cxdbView = viewOf(await open(cxdbFiles()));
});

describe('what opening mends', () => {
  test.each(Object.keys(cxdbFiles()))('a torn tail of %s is dropped and reported', async (name) => {
    const files = cxdbFiles();
    const volume = await volumeOf({
      ...files,
      [name]: Buffer.concat([files[name], files[name].subarray(0, 11)]),
    });
    const store = await openTurnStore(volume);
    expect(store.info().repairs).toMatchObject([{ severity: 'warning', file: name }]);
    expect(viewOf(store)).toEqual(cxdbView);
    store.append(1, 'next');
    store.close();
    expect(await verifyTurnStore(volume)).toEqual({ ok: true, problems: [] });
  });

  test('missing indexes are rebuilt', async () => {
    const volume = await volumeOf(without(whole, 'blobs/blobs.idx', 'turns/turns.idx'));
    const store = await openTurnStore(volume);
    expect(viewOf(store)).toEqual(wholeView);
    store.close();
    const files = await filesOf(volume);
    for (const name of ['blobs/blobs.idx', 'turns/turns.idx'])
      expect(files[name]).toEqual(whole[name]);
  });

  test('a damaged or missing head table is restored from its copy', async () => {
    for (const files of [
      flipped(whole, 'turns/heads.tbl', 150),
      without(whole, 'turns/heads.tbl'),
    ]) {
      const store = await open(files);
      expect(store.info().repairs).toMatchObject([{ severity: 'error', file: 'turns/heads.tbl' }]);
      expect(viewOf(store)).toEqual(wholeView);
    }
  });

  test('with no copy, every branch gets a context back', async () => {
    const store = await open(without(cxdbFiles(), 'turns/heads.tbl'));
    expect(viewOf(store).kept).toEqual(cxdbView.kept);
    expect(store.info().repairs[0].message).toMatch(/heads\.tbl.*loose branches/);
  });

  test('a last turn whose payload never reached the disk leaves its context at the turn before', async () => {
    const files = without(cxdbFiles(), 'blobs/blobs.idx');
    const end = Buffer.from(files['blobs/blobs.pack']).indexOf(
      (await open(files)).turn(8).hash,
      'hex',
    );
    const store = await open({
      ...files,
      'blobs/blobs.pack': files['blobs/blobs.pack'].subarray(0, end),
    });
    expect(store.context(1).headId).toBe(4);
  });
});

describe('damage', () => {
  test('in the middle of the log is named, and nothing is changed', async () => {
    const files = flipped(whole, 'turns/turns.log', 170);
    const volume = await volumeOf(files);
    await expect(openTurnStore(volume)).rejects.toThrow(
      /^turns\/turns\.log, byte 160: .*offshoot recover/,
    );
    expect(await filesOf(volume)).toMatchObject(files);
  });

  test('a log that has lost acknowledged turns is no torn tail', async () => {
    const files = { ...whole, 'turns/turns.log': whole['turns/turns.log'].subarray(0, 320) };
    await expect(open(files)).rejects.toMatchObject({ code: 'ECORRUPT' });
  });

  test('no changed byte is read as data, and recovering always gives a whole store', async () => {
    for (const [name, bytes] of Object.entries(whole)) {
      for (let at = 0; at < bytes.length; at += 3) {
        const files = flipped(whole, name, at);
        const { ok } = await verifyTurnStore(await volumeOf(files));
        try {
          expect(viewOf(await open(files)), `${name} ${at}`).toEqual(wholeView);
        } catch (error) {
          expect([error.code, ok], `${name} ${at}: ${error.message}`).toEqual(['ECORRUPT', false]);
        }
        const { store } = await recovered(files);
        expect(store.info().turns, `${name} ${at}`).toBeGreaterThanOrEqual(4);
      }
    }
  });

  test('a lost payload becomes a tombstone, and the turns after it stay', async () => {
    const at = Buffer.from(whole['blobs/blobs.pack']).indexOf('three');
    const { store, report } = await recovered(flipped(whole, 'blobs/blobs.pack', at));
    expect(texts(store, 1)).toEqual(['One', 'two', undefined, 'four']);
    expect(report.problems.at(-1).message).toMatch(
      /^The payload of turn 3 is lost: blobs\/blobs\.pack, byte \d+/,
    );
  });

  test('recovering says which turn lost its parent, and which is kept unchecked', async () => {
    const said = async (at) =>
      (await recovered(flipped(whole, 'turns/turns.log', at))).report.problems
        .map(({ message }) => message)
        .join('\n');
    expect(await said(168)).toContain('turn 4 becomes a root, since its parent 3 is lost');
    expect(await said(230)).toContain('turn 3 still fits its place, but its time or codec');
  });

  test('storing a damaged payload again heals every turn that has it', async () => {
    const at = Buffer.from(whole['blobs/blobs.pack']).indexOf('three');
    const store = await open(flipped(whole, 'blobs/blobs.pack', at));
    expect(() => store.turn(3)).toThrow('fails its checksum');
    store.append(1, 'three');
    expect(store.turn(3).value).toBe('three');
  });

  test('a file of a later version is refused as such', async () => {
    const { crc32 } = await import('node:zlib');
    const notes = Buffer.from(whole['offshoot/notes.log']);
    notes.writeUInt32LE(2, 8);
    notes.writeUInt32LE(crc32(notes.subarray(0, 12)), 12);
    await expect(open({ ...whole, 'offshoot/notes.log': notes })).rejects.toMatchObject({
      code: 'EVERSION',
    });
  });
});
