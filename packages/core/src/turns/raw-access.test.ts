import { encode } from '@msgpack/msgpack';
import { blake3 } from '@noble/hashes/blake3.js';
import { expect, test } from 'vitest';
import { toHex, toUtf8 } from '../base/bytes.ts';
import { finish } from '../base/steps.ts';
import { MemoryVolume } from '../device/memory-volume.ts';
import { compactStore } from './compaction.ts';
import { attachRoot, putBlob } from './raw-access.ts';
import { openTurnStore } from './turn-store.ts';

const file = toUtf8('a secret file');
const tree = encode([{ 1: 'a.txt', 2: 0, 3: 0o644, 4: file.length, 5: blake3(file) }]);
const [fileHash, root] = [file, tree].map((bytes) => toHex(blake3(bytes)));

async function storeWithTree(volume = new MemoryVolume()) {
  const store = await openTurnStore(volume);
  const { id } = store.createContext();
  for (const value of ['a', 'b', 'c']) store.append(id, value);
  putBlob(store.engine, fileHash, file);
  putBlob(store.engine, root, tree);
  return store;
}

test('a tree is kept whichever step of a compaction it is attached at', async () => {
  for (let steps = 0; steps < 8; steps++) {
    const volume = new MemoryVolume();
    const store = await storeWithTree(volume);
    const compaction = compactStore(store.engine, {});
    for (let step = 0; step < steps; step++) compaction.next();
    attachRoot(store.engine, 1, root);
    finish(compaction);
    store.close();
    const again = await openTurnStore(volume);
    expect([again.turn(1).filesRoot, again.blob(fileHash)]).toEqual([root, file]);
  }
});

test('an attached tree is erased with its turn', async () => {
  const store = await storeWithTree();
  attachRoot(store.engine, 1, root);
  store.deleteContext(1);
  await store.compact();
  expect(store.info().blobs).toBe(0);
});
