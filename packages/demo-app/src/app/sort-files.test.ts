import { expect, test } from 'vitest';
import { sortFiles } from './sort-files.ts';

const incoming = (path: string, text = '') => ({
  path,
  file: new File([text], path.split('/').at(-1)!),
});

test('a drop is sorted into stores and conversations, without the clutter', async () => {
  const { stores, conversations } = await sortFiles([
    incoming('data/turns/turns.log'),
    incoming('data/blobs/blobs.pack'),
    incoming('backup.tar', `${'\0'.repeat(257)}ustar\x0000`),
    incoming('about-tar.json', `${' '.repeat(257)}ustar is a format`),
    incoming('chatgpt/conversations.json'),
    incoming('chatgpt/user.json'),
    incoming('runs/.DS_Store'),
  ]);
  expect(stores.map(({ name }) => name)).toEqual(['data', 'backup']);
  expect(stores[0]!.source).toHaveLength(2);
  expect(conversations.map(({ name }) => name)).toEqual(['about-tar.json', 'conversations.json']);
});
