import { expect, test } from 'vitest';
import { readRange, type Volume } from '../device/device.ts';
import { MemoryDevice } from '../device/memory-device.ts';
import { MemoryVolume } from '../device/memory-volume.ts';
import { file, gnuTar, hasGnuTar, tarOf } from '../tar/test-support/tars.ts';
import { copyStoreFolder, openArchive, packArchive, unpackArchive } from './archive.ts';

const STORE = {
  'blobs/blobs.pack': 'pack'.repeat(600_000),
  'fs/roots.idx': '',
  'turns/turns.log': 'log',
};

const deviceOf = (text: string) => new MemoryDevice(Buffer.from(text));
const membersUnder = (folder: string) =>
  Object.entries(STORE).map(([name, text]) => file(folder + name, text));

function packed() {
  const files = Object.entries(STORE).map(([name, text]) =>
    Object.assign(deviceOf(text), { name }),
  );
  return Buffer.concat([...packArchive(files)]);
}

/** Opening each device also shows that it was closed, since a volume refuses a second writer. */
async function contentOf(volume: Volume) {
  const content: Record<string, string> = {};
  for (const name of await volume.list()) {
    const device = await volume.open(name);
    content[name] = Buffer.from(readRange(device, 0, device.size)).toString();
  }
  return content;
}

async function unpacked(tar: Uint8Array) {
  const volume = new MemoryVolume();
  await unpackArchive(new MemoryDevice(tar), volume);
  return contentOf(volume);
}

test('a packed store unpacks as it was', async () => {
  expect(await unpacked(packed())).toEqual(STORE);
});

test('a packed store is read in place, and no read passes the end of its file', async () => {
  const volume = await openArchive(new MemoryDevice(packed()), 'a.tar');
  expect(await contentOf(volume)).toEqual(STORE);
  const log = await volume.open('turns/turns.log');
  expect([1, 3, 9].map((at) => log.read(new Uint8Array(600), at))).toEqual([2, 0, 0]);
  expect(() => log.write(Uint8Array.of(1), 0)).toThrow(/read-only/);
  await expect(volume.open('turns/heads.tbl')).rejects.toMatchObject({ code: 'ENOENT' });
  await expect(volume.remove('turns/turns.log')).rejects.toMatchObject({ code: 'EROFS' });
});

test.runIf(hasGnuTar)('GNU tar reads a packed store', () => {
  expect(String(gnuTar(['-xOf', '-', 'turns/turns.log'], packed()))).toBe('log');
});

test.each(['./', 'backup/data/', '../', '/'])(
  'only the store is taken from under %s',
  async (folder) => {
    const others = [file(`${folder}notes.txt`), file('../../escape'), file('myturns/turns.log')];
    expect(await unpacked(tarOf([...others, ...membersUnder(folder)]))).toEqual(STORE);
  },
);

test('a later member replaces an earlier one, and a hard link repeats one', async () => {
  const tar = tarOf([
    ...membersUnder(''),
    file('turns/turns.log', 'new'),
    { name: 'turns/turns.idx', type: 'hardlink', linkName: 'turns/turns.log' },
  ]);
  expect(await unpacked(tar)).toEqual({
    ...STORE,
    'turns/turns.log': 'new',
    'turns/turns.idx': 'new',
  });
});

test.each<[string, () => Uint8Array, RegExp]>([
  ['a cut in a file', () => packed().subarray(0, 100_000), /cut short/],
  ['a cut between files', () => packed().subarray(0, -2048), /cut short/],
  ['another kind of file', () => Buffer.from('[]'), /not a tar/],
  ['a tar of other things', () => tarOf([file('a')]), /no store/],
  ['two stores', () => tarOf([...membersUnder('a/'), ...membersUnder('b/')]), /2 stores/],
  [
    'a symlink',
    () => tarOf([{ name: 'turns/turns.log', type: 'symlink', linkName: 'x' }]),
    /symlink/,
  ],
])('%s is refused before anything is written', async (_, make, cause) => {
  const volume = new MemoryVolume();
  await expect(unpackArchive(new MemoryDevice(make()), volume)).rejects.toMatchObject({
    code: 'EFORMAT',
    message: expect.stringMatching(cause),
  });
  expect(await volume.list()).toEqual([]);
});

test("a picked folder's store is copied", async () => {
  const files = Object.entries({ ...STORE, '.DS_Store': 'x' }).map(([name, text]) => ({
    path: `data/${name}`,
    device: deviceOf(text),
  }));
  const volume = new MemoryVolume();
  await copyStoreFolder(files, volume);
  expect(await contentOf(volume)).toEqual(STORE);
  await expect(copyStoreFolder(files.slice(3), volume)).rejects.toMatchObject({ code: 'EFORMAT' });
});

test('a cancelled copy closes what it opened', async () => {
  const volume = new MemoryVolume();
  const files = [{ path: 'turns/turns.log', device: deviceOf('log') }];
  await expect(
    copyStoreFolder(files, volume, { signal: AbortSignal.abort() }),
  ).rejects.toMatchObject({
    code: 'ECANCELED',
  });
  await contentOf(volume);
});
