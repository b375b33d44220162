import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { createImage, deleteImage, importImage, inspectImage, openImage } from './index.ts';
import { scratchFolder } from './test-support/scratch-folder.ts';

const bytesOf = async (stream) => new Uint8Array(await new Response(stream).arrayBuffer());

function setUp() {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'from/src'), { recursive: true });
  writeFileSync(join(folder, 'from/src/a.txt'), 'first');
  return { folder, from: join(folder, 'from'), path: join(folder, 'image') };
}

describe.each(['tcow', 'trivialfs', 'agentfs', 'orbital'])('%s', (format) => {
  test('is created, changed, reopened, exported, imported and deleted', async () => {
    const { folder, from, path } = setUp();
    const created = await createImage(path, { format, from });
    const heard = [];
    created.subscribe((changes) => heard.push(...changes));
    await created.files.writeFile('/src/a.txt', 'later');
    expect(heard).toEqual([{ kind: 'files' }]);
    await expect(openImage(path)).rejects.toMatchObject({ code: 'ELOCKED' });
    await expect(deleteImage(path)).rejects.toMatchObject({ code: 'ELOCKED' });
    const exported = await bytesOf(created.export());
    await created.close();
    expect(readdirSync(folder)).toEqual(['from', 'image']);

    const copy = await importImage(`${path}-copy`, gzipSync(exported));
    for (const image of [await openImage(path), copy, await inspectImage(exported)]) {
      expect([image.format, await image.files.readFile('/src/a.txt', 'utf8')]).toEqual([
        format,
        'later',
      ]);
      expect(await image.verify()).toMatchObject({ ok: true });
      await image.close();
    }
    for (const name of [path, `${path}-copy`, path]) await deleteImage(name);
    expect(readdirSync(folder)).toEqual(['from']);
  });

  test('is left as it was by inspecting', async () => {
    const { from, path } = setUp();
    await (await createImage(path, { format, from })).close();
    const before = readFileSync(path);
    const image = await inspectImage(path);
    await expect(image.files.writeFile('/src/a.txt', 'never')).rejects.toMatchObject({
      code: 'EROFS',
    });
    expect((await image.regions()).reduce((sum, { size }) => sum + size, 0)).toBe(before.length);
    expect((await image.diff()).map(({ path }) => path)).toEqual(['/src', '/src/a.txt']);
    await image.close();
    expect(readFileSync(path).equals(before)).toBe(true);
  });
});

test.each(['tcow', 'orbital'])('%s goes back to a snapshot', async (format) => {
  const { from, path } = setUp();
  const image = await createImage(path, { format });
  await image.importFiles(from);
  const { id } = await image.snapshot('first');
  await image.files.rm('/src', { recursive: true });
  expect(await image.filesAt(id).readFile('/src/a.txt', 'utf8')).toBe('first');
  await image.rollback(id);
  expect(await image.files.readdir('/src')).toEqual(['a.txt']);
  await expect(image.kv.get('key')).rejects.toMatchObject({ code: 'ENOTSUP' });
  await image.close();
});

test('a database answers for its keys and tables', async () => {
  const image = await createImage(setUp().path, { format: 'agentfs' });
  await image.kv.set('50%', [1]);
  expect(await image.kv.list('50%')).toEqual([{ key: '50%', value: [1] }]);
  expect((await image.query('SELECT key FROM kv_store')).rows).toEqual([['50%']]);
  await image.close();
});

test('a database of an older schema takes file writes once it is upgraded', async () => {
  const { from, path } = setUp();
  await (await createImage(path, { format: 'agentfs', from })).close();
  const columns = ['atime_nsec', 'mtime_nsec', 'ctime_nsec'];
  execFileSync('sqlite3', [path, ...columns.map((name) => `ALTER TABLE fs_inode DROP ${name}`)]);
  const image = await openImage(path);
  await expect(image.files.writeFile('/new', '')).rejects.toMatchObject({ code: 'EROFS' });
  expect([await image.upgrade(), await image.upgrade()]).toEqual([true, false]);
  await image.files.writeFile('/new', '');
  expect(await image.files.readdir('/')).toEqual(['new', 'src']);
  await image.close();
});

test('a file that is no image is refused by name, and is neither replaced nor deleted', async () => {
  const { folder, path } = setUp();
  writeFileSync(path, 'notes');
  await expect(openImage(path)).rejects.toThrow(
    /image starts with 6e6f746573, so it lacks the magic number/,
  );
  await expect(createImage(path, { format: 'tcow' })).rejects.toMatchObject({ code: 'EEXIST' });
  await expect(deleteImage(path)).rejects.toMatchObject({ code: 'EFORMAT' });
  await expect(importImage(`${path}-copy`, path)).rejects.toMatchObject({ code: 'EFORMAT' });
  expect([readdirSync(folder), readFileSync(path, 'utf8')]).toEqual([['from', 'image'], 'notes']);
});
