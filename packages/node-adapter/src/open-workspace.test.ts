import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { importWorkspace, openWorkspace } from './index.ts';
import { runChild } from './test-support/child-process.ts';
import { scratchFolder } from './test-support/scratch-folder.ts';

async function storeHolding(...values: unknown[]) {
  const path = join(scratchFolder(), 'store');
  const workspace = await openWorkspace(path);
  const chat = await workspace.createContext();
  for (const value of values) await chat.append(value);
  const tar = await buffer(workspace.export() as any);
  await workspace.close();
  return { path, tar };
}

async function valuesIn(path: string, readOnly = false) {
  const workspace = await openWorkspace(path, { create: false, readOnly });
  const [first] = await workspace.contexts();
  const turns = await (await workspace.context(first!.id)).last(1_000_000);
  await workspace.close();
  return turns.map((turn) => turn.value);
}

describe('openWorkspace', () => {
  test('finds turns again after closing', async () => {
    expect(await valuesIn((await storeHolding('a', { b: 1 })).path)).toEqual(['a', { b: 1 }]);
  });

  test('lets a reader in beside the writer, but no second writer', async () => {
    const { path } = await storeHolding('a');
    const writer = await openWorkspace(path);
    await (await writer.context(1)).append('b');
    await expect(openWorkspace(path)).rejects.toMatchObject({ code: 'ELOCKED' });
    expect(await valuesIn(path, true)).toEqual(['a', 'b']);
    const reader = await openWorkspace(path, { readOnly: true });
    await expect(reader.createContext()).rejects.toMatchObject({ code: 'EROFS' });
    await Promise.all([reader.close(), writer.close()]);
  });

  test('creates no store among other files, or on a file', async () => {
    const path = scratchFolder();
    writeFileSync(join(path, 'notes.txt'), 'mine');
    for (const target of [path, path, join(path, 'notes.txt')]) {
      await expect(openWorkspace(target)).rejects.toMatchObject({ code: 'EFORMAT' });
    }
    expect(readdirSync(path)).toEqual(['notes.txt']);
    expect(readFileSync(join(path, 'notes.txt'), 'utf8')).toBe('mine');
  });

  test.each([{ create: false }, { readOnly: true }])('creates nothing with %o', async (options) => {
    const path = scratchFolder();
    for (const target of [path, join(path, 'missing')]) {
      await expect(openWorkspace(target, options)).rejects.toMatchObject({ code: 'ENOENT' });
    }
    expect(readdirSync(path)).toEqual([]);
  });

  test('keeps every acknowledged turn of a process killed with SIGKILL', async () => {
    const path = scratchFolder();
    const child = runChild(
      'index.ts',
      `const workspace = await adapter.openWorkspace(${JSON.stringify(path)});
       const chat = await workspace.createContext();
       for (let n = 0; ; n++) {
         await chat.append(n);
         await new Promise((resolve) => process.stdout.write(n + '\\n', resolve));
       }`,
    );
    await child.waitForLines(200);
    await child.kill();
    const values = await valuesIn(path);
    expect(values.length).toBeGreaterThanOrEqual(child.lines.length);
    expect(values).toEqual(values.map((_, n) => n));
  });
});

describe('importWorkspace', () => {
  test('takes a tar as bytes, a Blob or a path, and a store folder', async () => {
    const { path, tar } = await storeHolding('a', 'b');
    const tarPath = join(scratchFolder(), 'export.tar');
    writeFileSync(tarPath, tar);
    for (const source of [tar, new Blob([new Uint8Array(tar)]), tarPath, path]) {
      const parent = scratchFolder();
      await importWorkspace(join(parent, 'copy'), source);
      expect(await valuesIn(join(parent, 'copy'))).toEqual(['a', 'b']);
      expect(readdirSync(parent)).toEqual(['copy']);
    }
  });

  test('fills an empty folder, and refuses one that is not', async () => {
    const target = scratchFolder();
    await importWorkspace(target, (await storeHolding('a')).tar);
    const again = importWorkspace(target, (await storeHolding('b')).tar);
    await expect(again).rejects.toMatchObject({ code: 'EEXIST' });
    expect(await valuesIn(target)).toEqual(['a']);
  });

  test('fills an empty folder through a link to it', async () => {
    const [folder, link] = [scratchFolder(), join(scratchFolder(), 'link')];
    symlinkSync(folder, link, 'junction');
    await importWorkspace(link, (await storeHolding('a')).tar);
    expect(await valuesIn(folder)).toEqual(['a']);
  });

  test('leaves nothing when it fails or is cancelled', async () => {
    const { tar } = await storeHolding('a');
    const parent = scratchFolder();
    for (const [source, options, code] of [
      [Buffer.from('not a tar'), {}, 'EFORMAT'],
      [join(parent, 'missing.tar'), {}, 'ENOENT'],
      [7 as any, {}, 'EINVAL'],
      [tar, { signal: AbortSignal.abort() }, 'ECANCELED'],
    ] as const) {
      const importing = importWorkspace(join(parent, 'copy'), source, options);
      await expect(importing).rejects.toMatchObject({ code });
      expect(readdirSync(parent)).toEqual([]);
    }
  });

  test('takes over what a killed import left', async () => {
    const parent = scratchFolder();
    mkdirSync(join(parent, '.copy.offshoot-import'));
    writeFileSync(join(parent, '.copy.offshoot-import', 'stale'), '');
    await importWorkspace(join(parent, 'copy'), (await storeHolding('a')).tar);
    expect(readdirSync(parent)).toEqual(['copy']);
    expect(existsSync(join(parent, 'copy', 'stale'))).toBe(false);
  });
});
