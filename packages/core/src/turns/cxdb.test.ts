import { crc32 } from 'node:zlib';
import { blake3 } from '@noble/hashes/blake3.js';
import { expect, test } from 'vitest';
import { MemoryVolume } from '../device/memory-volume.ts';
import expected from './fixtures/cxdb-store.expected.json';
import { openTurnStore } from './index.ts';
import { cxdbFiles, filesOf, volumeOf } from './test-support/volumes.ts';

function logOf(store) {
  return store.contexts().map(({ id, headId: head }) => ({
    id,
    head,
    turns: [...store.replay(id)].map(
      ({ id, parentId: parent, depth, type, size, hash, filesRoot }) => {
        return { id, parent, depth, type, size, hash, filesRoot };
      },
    ),
  }));
}

test("CXDB's folder reads whole, and stays as it was", async () => {
  const volume = await volumeOf(cxdbFiles());
  const store = await openTurnStore(volume.asReadOnly());
  expect(logOf(store)).toEqual(expected.contexts);
  expect(store.turn(1).value).toHaveProperty('1');
  expect(await store.verify()).toEqual({ ok: true, problems: [] });
  store.close();
  expect(await filesOf(volume)).toEqual(cxdbFiles());
});

test('compaction keeps the file trees that CXDB clients attached', async () => {
  const store = await openTurnStore(await volumeOf(cxdbFiles()));
  expect(await store.compact()).toMatchObject({ removedTurns: 0, removedBlobs: 0 });
  expect(logOf(store)).toEqual(expected.contexts);
  for (const { id } of store.contexts()) store.deleteContext(id);
  await store.compact();
  expect(store.info().blobs).toBe(0);
});

test("what we write has CXDB's layouts, spelled out here byte by byte", async () => {
  const volume = new MemoryVolume();
  const store = await openTurnStore(volume);
  const { id, createdAt: began } = store.createContext();
  const payload = Buffer.from('abc');
  const { createdAt } = store.append(id, payload, { type: 'a.B', typeVersion: 7, codec: 1 });
  store.close();

  const int = (size, value) =>
    Buffer.from(
      BigInt(value)
        .toString(16)
        .padStart(size * 2, '0'),
      'hex',
    ).reverse();
  const plain = (...parts) => Buffer.concat(parts);
  const checked = (...parts) => plain(...parts, int(4, crc32(plain(...parts))));
  const [hash, name] = [blake3(payload), Buffer.from('a.B')];
  const files = await filesOf(volume);
  for (const [file, bytes] of Object.entries({
    'blobs/blobs.pack': checked(
      int(4, 0x42534c42),
      int(2, 1),
      int(2, 0),
      int(4, 3),
      int(4, 3),
      hash,
      payload,
    ),
    'blobs/blobs.idx': plain(hash, int(8, 0), int(4, 3), int(4, 3), int(4, 0)),
    'turns/turns.log': checked(
      int(8, 1),
      int(8, 0),
      int(4, 0),
      int(4, 1),
      blake3(name).subarray(0, 8),
      hash,
      int(4, 0),
      int(8, createdAt),
    ),
    'turns/turns.idx': plain(int(8, 1), int(8, 0)),
    'turns/turns.meta': plain(
      int(8, 1),
      int(4, 3),
      name,
      int(4, 7),
      int(4, 1),
      int(4, 0),
      int(4, 3),
    ),
    'turns/heads.tbl': plain(
      checked(int(8, 1), int(8, 0), int(4, 0), int(4, 0), int(8, began)),
      checked(int(8, 1), int(8, 1), int(4, 0), int(4, 0), int(8, createdAt)),
    ),
  })) {
    expect(Buffer.from(files[file]).toString('hex'), file).toBe(bytes.toString('hex'));
  }
});

test('turns that CXDB appends to our closed store are there when we reopen it', async () => {
  const volume = await volumeOf(cxdbFiles());
  (await openTurnStore(volume)).close();
  const ours = Object.entries(await filesOf(volume)).filter(([name]) =>
    name.startsWith('offshoot/'),
  );
  const later = await openTurnStore(volume);
  later.append(3, 'from the other program');
  later.close();
  const store = await openTurnStore(
    await volumeOf({ ...(await filesOf(volume)), ...Object.fromEntries(ours) }),
  );
  expect([store.head(3).value, store.info().repairs]).toEqual(['from the other program', []]);
});
