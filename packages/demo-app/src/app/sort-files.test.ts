import { expect, test } from 'vitest';
import { sortFiles } from './sort-files.ts';

const incoming = (path: string, text: BlobPart = '') => ({
  path,
  file: new File([text], path.split('/').at(-1)!),
});

const tarOf = (...names: string[]) =>
  names
    .map((name) =>
      `${name.padEnd(124, '\0')}${'00000000001'.padEnd(133, '\0')}ustar`.padEnd(1024, '\0'),
    )
    .join('');

test('a drop is sorted into stores and conversations, without the clutter', async () => {
  const { stores, conversations } = await sortFiles([
    incoming('data/turns/turns.log'),
    incoming('data/blobs/blobs.pack'),
    incoming('backup.tar', tarOf('store/blobs/blobs.pack', 'store/turns/turns.log')),
    incoming('about-tar.json', `${' '.repeat(257)}ustar is a format`),
    incoming('chatgpt/conversations.json'),
    incoming('chatgpt/user.json'),
    incoming('chatgpt/.DS_Store'),
  ]);
  expect(stores.map(({ name }) => name)).toEqual(['data', 'backup']);
  expect(stores[0]!.source).toHaveLength(2);
  expect(conversations.map(({ name }) => name)).toEqual(['about-tar.json', 'conversations.json']);
});

test('images go by content, and conversations in any encoding stay conversations', async () => {
  const { images, wals, conversations } = await sortFiles([
    incoming('a.json', 'TCOW\x01\0'),
    incoming('b', 'TrivialFS=80a29844\n'),
    incoming('[c].tar', tarOf('[draft].txt')),
    incoming('d.gz', new Uint8Array([0x1f, 0x8b, 8, 0, 0, 0, 0, 0])),
    incoming('e.db', 'SQLite format 3\0'),
    incoming('e.db-shm', '\0\0\0\0'),
    incoming('log', new Uint8Array([0x37, 0x7f, 6, 0x82])),
    incoming('utf16.tcow', Buffer.from('\ufeff [{"role":"user"}]', 'utf16le')),
    incoming('utf16be', Buffer.from('{"role":"user"}', 'utf16le').swap16()),
    incoming('export.zip', 'PK\x03\x04\0\0'),
    incoming('broken.jsonl', 'not json'),
  ]);
  const names = (files: File[]) => files.map(({ name }) => name);
  expect(names(images)).toEqual(['a.json', 'b', '[c].tar', 'd.gz', 'e.db']);
  expect(names(wals)).toEqual(['log']);
  expect(names(conversations)).toEqual(['utf16.tcow', 'utf16be', 'export.zip', 'broken.jsonl']);
});

test('a folder of runs is imported, and any other becomes an image, dot files too', async () => {
  const runs = [incoming('runs/1.json', '[]'), incoming('runs/.DS_Store')];
  const sorted = await sortFiles([
    ...runs,
    incoming('app/.env'),
    incoming('app/src/a.json', '{}'),
    incoming('app/b.ts'),
  ]);
  expect(sorted.conversations).toEqual([runs[0]!.file]);
  expect(sorted.folders.map(({ name, files }) => [name, files.map(({ path }) => path)])).toEqual([
    ['app', ['.env', 'src/a.json', 'b.ts']],
  ]);
  expect((await sortFiles(runs, true)).folders).toHaveLength(1);
});
