// Links that lead round in a circle, behind checksums that are right.
import { expect, test } from 'vitest';
import { concatBytes } from '@offshoot/core/base/bytes.ts';
import { u32, u64 } from '@offshoot/core/codec/layout.ts';
import { openImageEngine } from '@offshoot/core/inspect/formats.ts';
import { writeTar } from '@offshoot/core/tar/write-tar.ts';
import { recoverTurnStore, verifyTurnStore } from '@offshoot/core/turns/index.ts';
import { writeIndexCache } from '@offshoot/core/turns/tables/index-cache.ts';
import { turnRecord } from '@offshoot/core/turns/tables/records.ts';
import { reseal } from './mutate-files.ts';
import { bytesOf, SmallDevice, SmallVolume, volumeOf } from './small-disk.ts';
import { openStore, storeSample } from './targets/turn-store.ts';

const CACHE = 'offshoot/index.cache';
const sample = await storeSample('cached');

function changed(name: string, change: (bytes: Uint8Array) => void) {
  const files = structuredClone(sample.files);
  change(files[name]);
  reseal(sample, files);
  return files;
}

async function contentOf(files) {
  const store = await openStore(await volumeOf(files));
  return [
    store.contexts(),
    store.range(1, 0, 9),
    store.commonAncestor(4, 7),
    store.append(1, 'new').id,
  ];
}

test.each([1, 3])(
  'a first turn whose parent is turn %i is damage, and recovers as a root',
  async (parentId) => {
    const { [CACHE]: cache, ...files } = changed('turns/turns.log', (log) =>
      u64.write(log, 8, parentId),
    );
    expect(turnRecord.isIntact(files['turns/turns.log'], 0)).toBe(true);
    await expect(openStore(await volumeOf(files))).rejects.toMatchObject({ code: 'ECORRUPT' });
    const recovered = new SmallVolume();
    await recoverTurnStore(await volumeOf(files), recovered);
    expect((await verifyTurnStore(recovered)).ok).toBe(true);
    expect((await openStore(recovered)).turn(1).parentId).toBe(0);
  },
);

test('an id past 2^53, or a payload that claims 4 GiB, is refused', async () => {
  const { [CACHE]: cache, ...files } = changed('turns/turns.log', (log) =>
    u64.write(log, 0, 2 ** 53),
  );
  await expect(openStore(await volumeOf(files))).rejects.toMatchObject({ code: 'ELIMIT' });
  const claiming = changed('blobs/blobs.pack', (pack) => u32.write(pack, 8, 2 ** 32 - 1));
  await expect(contentOf(claiming)).rejects.toMatchObject({ code: 'ECORRUPT' });
});

test.each([
  ['a turn that is its own parent', ({ tree }) => tree.columns[1].set(3, 3)],
  ['a jump that leads down', ({ tree }) => tree.columns[3].set(4, 4)],
  ['no free bucket', ({ blobs }) => blobs.index.columns[3].bytes().fill(1)],
  ['a blob of 4 GiB', ({ blobs }) => blobs.index.columns[2].set(0, 2 ** 32 - 1)],
  ['a note of no kind', ({ notes }) => notes.patches.set(1, [null])],
])('an index cache with %s is ignored', async (_, change) => {
  const { tables, codecs } = (await openStore(await volumeOf(sample.files))).engine.state;
  const cache = new SmallDevice();
  change(tables);
  writeIndexCache(cache, tables, codecs);
  expect(await contentOf({ ...sample.files, [CACHE]: bytesOf(cache) })).toEqual(
    await contentOf(sample.files),
  );
});

test('an index cache whose summary is no JSON is ignored', async () => {
  const files = changed(CACHE, (cache) => (cache[Buffer.from(cache).indexOf('{"files"')] = 0));
  expect(await contentOf(files)).toEqual(await contentOf(sample.files));
});

test('links that double at each step, or name each other, end in an error', async () => {
  const doubling = Array.from({ length: 38 }, (_, at) => ({
    name: `l${at}`,
    type: 'symlink',
    linkName: at === 37 ? '.' : `l${at + 1}/l${at + 1}`,
  }));
  const mutual = ['ab', 'ba'].map(([name, linkName]) => ({ name, type: 'hardlink', linkName }));
  const image = await openImageEngine(
    new SmallDevice(concatBytes([...writeTar([...doubling, ...mutual] as any)])),
  );
  expect(image.stat('/l34').type).toBe('directory');
  expect(() => image.stat('/l0')).toThrow(expect.objectContaining({ code: 'ELOOP' }));
  expect([image.exists('/a'), image.exists('/b'), image.info().problems.length]).toEqual([
    false,
    false,
    2,
  ]);
});
