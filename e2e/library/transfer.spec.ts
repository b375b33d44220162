import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import type { Page } from '@playwright/test';
import { openWorkspace } from 'offshoot/node';
import { expect, test } from '../harness/fixtures.ts';
import { killTab } from '../support/kill-tab.ts';

/** Exports a workspace named `source` whose first context holds 'a' and 'b'. */
function exportedTar(page: Page, ballastBytes = 0) {
  return page.evaluateHandle(async (ballastBytes) => {
    const workspace = await offshoot.openWorkspace('source');
    const chat = await workspace.createContext();
    for (const value of ['a', 'b']) await chat.append(value);
    await (await workspace.createContext()).append(randomBytes(ballastBytes));
    const tar = await new Response(workspace.export()).blob();
    await workspace.close();
    return tar;
  }, ballastBytes);
}

const namesIn = (page: Page) =>
  page.evaluate(async () => (await offshoot.listWorkspaces()).map(({ name }) => name));

const foldersIn = (page: Page) =>
  page.evaluate(async () => {
    const top = await (await navigator.storage.getDirectory()).getDirectoryHandle('offshoot');
    let count = 0;
    for await (const entry of (await top.getDirectoryHandle('workspaces')).values()) {
      if (entry.kind === 'directory') count++;
    }
    return count;
  });

const WHOLE = { values: ['a', 'b'], problems: [] };

test('an export is imported from a Blob or bytes, but never over a workspace', async ({ page }) => {
  const tar = await exportedTar(page);
  const seen = await tar.evaluate(async (tar) => {
    await offshoot.importWorkspace('blob', tar);
    await offshoot.importWorkspace('bytes', new Uint8Array(await tar.arrayBuffer()));
    const again = await codeOf(offshoot.importWorkspace('blob', tar));
    return [again, await readBack('blob'), await readBack('bytes')];
  });
  expect(seen).toEqual(['EEXIST', WHOLE, WHOLE]);
});

test('an export unpacked by tar opens in Node, and comes back as a folder', async ({ page }) => {
  const [tarPath, folder] = [test.info().outputPath('a.tar'), test.info().outputPath('store')];
  const tar = await exportedTar(page);
  writeFileSync(
    tarPath,
    await tar.evaluate(async (tar) => new Uint8Array(await tar.arrayBuffer())),
  );
  mkdirSync(folder);
  execFileSync('tar', ['-xf', tarPath, '-C', folder]);
  const workspace = await openWorkspace(folder, { create: false });
  await (await workspace.context(1)).append('from Node');
  await workspace.close();

  await page.setContent('<input type="file" webkitdirectory />');
  await page.locator('input').setInputFiles(folder);
  const { values } = await page.locator('input').evaluate(async (input: HTMLInputElement) => {
    const files = [...input.files!].map((file) => ({ path: file.webkitRelativePath, file }));
    await offshoot.importWorkspace('folder', files);
    return readBack('folder');
  });
  expect(values).toEqual(['a', 'b', 'from Node']);
});

test('an import says what it had to repair', async ({ page }) => {
  const folder = test.info().outputPath('store');
  const workspace = await openWorkspace(folder);
  await (await workspace.createContext()).append('whole');
  await workspace.close();
  appendFileSync(`${folder}/turns/turns.log`, 'a torn record');

  await page.setContent('<input type="file" webkitdirectory />');
  await page.locator('input').setInputFiles(folder);
  const seen = await page.locator('input').evaluate(async (input: HTMLInputElement) => {
    const files = [...input.files!].map((file) => ({ path: file.webkitRelativePath, file }));
    return { ...(await offshoot.importWorkspace('torn', files)), ...(await readBack('torn')) };
  });
  expect(seen).toMatchObject({ repairs: [{ file: 'turns/turns.log' }], values: ['whole'] });
});

test('a bad or cancelled import leaves nothing', async ({ page }) => {
  const tar = await exportedTar(page, 24 << 20);
  const codes = await tar.evaluate(async (tar) => {
    const importing = (source: any, options = {}) =>
      codeOf(offshoot.importWorkspace('copy', source, options));
    const midway = new AbortController();
    return [
      await importing(new Blob(['not a tar'])),
      await importing(tar.slice(0, tar.size / 2)),
      await importing([{ path: 'notes.txt', file: new Blob(['text']) }]),
      await importing('a string'),
      await importing(tar, { signal: AbortSignal.abort() }),
      await importing(tar, { signal: midway.signal, onProgress: () => midway.abort() }),
    ];
  });
  expect(codes).toEqual(['EFORMAT', 'EFORMAT', 'EFORMAT', 'EINVAL', 'ECANCELED', 'ECANCELED']);
  expect(await foldersIn(page)).toBe(1);
  expect(await namesIn(page)).toEqual(['source']);
});

test('an import that is killed is not listed, and is swept away', async ({ page, openTab }) => {
  const tar = await exportedTar(page, 48 << 20);
  await tar.evaluate(
    (tar) =>
      new Promise<void>((resolve) => {
        const onProgress = ({ phase }: { phase: string }) => {
          if (phase !== 'Copying') return;
          startedWorkers.at(-1)!.terminate();
          resolve();
        };
        void codeOf(offshoot.importWorkspace('copy', tar, { onProgress }));
      }),
  );
  await killTab(page);
  const tab = await openTab();
  expect(await foldersIn(tab)).toBe(2);
  await expect
    .poll(async () => [await namesIn(tab), await foldersIn(tab)])
    .toEqual([['source'], 1]);
});
