import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createImage, openImage, openWorkspace, recoverImage, recoverWorkspace } from './index.ts';
import { scratchFolder } from './test-support/scratch-folder.ts';

/** Changes the byte that `find` points at, and returns the file's new content. */
function damage(path, find) {
  const bytes = readFileSync(path);
  bytes[find(bytes)] ^= 1;
  writeFileSync(path, bytes);
  return bytes;
}

test('a workspace that does not open is recovered with its files and keys', async () => {
  const [from, to] = ['from', 'to'].map((name) => join(scratchFolder(), name));
  const workspace = await openWorkspace(from);
  const chat = await workspace.createContext();
  await chat.files.writeFile('/a', 'kept');
  await workspace.kv.set('key', 1);
  for (const value of ['one', 'two']) await chat.append(value);
  await workspace.close();
  const log = join(from, 'turns/turns.log');
  const damaged = damage(log, () => 70);
  await expect(openWorkspace(from)).rejects.toThrow(/recoverWorkspace/);

  await expect(recoverWorkspace(from, to, { signal: AbortSignal.abort() })).rejects.toMatchObject({
    code: 'ECANCELED',
  });
  expect(existsSync(to)).toBe(false);
  const report = await recoverWorkspace(from, to);
  expect(report).toMatchObject({ contexts: 1, turns: 2 });
  expect(report.problems[0]).toMatchObject({ file: 'turns/turns.log', offset: 0 });
  expect(readFileSync(log)).toEqual(damaged);
  await expect(recoverWorkspace(from, to)).rejects.toMatchObject({ code: 'EEXIST' });

  await using copy = await openWorkspace(to);
  const again = await copy.context(chat.id);
  expect((await again.last(9)).map(({ value }) => value)).toEqual(['one', 'two']);
  expect([await again.files.readFile('/a', 'utf8'), await copy.kv.get('key')]).toEqual(['kept', 1]);
});

test('an image is recovered without its damaged file', async () => {
  const [from, to] = ['from.orb', 'to.orb'].map((name) => join(scratchFolder(), name));
  const image = await createImage(from, { format: 'orbital' });
  await image.files.writeFile('/good', 'whole');
  await image.files.writeFile('/bad', 'to be damaged');
  await image.close();
  damage(from, (bytes) => bytes.indexOf('to be damaged'));

  const { files, problems } = await recoverImage(from, to);
  expect([files, problems.some(({ message }) => message.includes('/bad'))]).toEqual([1, true]);
  await using copy = await openImage(to);
  expect(await copy.files.readdir('/')).toEqual(['good']);
});
