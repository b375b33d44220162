import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from './demo-test.ts';
import {
  answer,
  button,
  choose,
  downloaded,
  dropPaths,
  entry,
  fixture,
  options,
  shown,
  start,
} from './demo-page.ts';

const sha256 = (path: string) => createHash('sha256').update(readFileSync(path)).digest('hex');

function folderOf(name: string, files: Record<string, string | Uint8Array>) {
  const folder = test.info().outputPath(name);
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

test('dropped images open by their content, and say what is wrong with them', async ({
  page,
  site,
}) => {
  const folder = folderOf('in', {
    'no-name': gzipSync(readFileSync(fixture('every-feature.tfs'))),
  });
  await start(page, site.url);
  await dropPaths(
    page,
    ...['reference-history.tcow', 'flipped-byte.tcow', 'future-version.tcow', 'other-app.db'].map(
      fixture,
    ),
    join(folder, 'no-name'),
  );

  await entry(page, 'all-bytes.bin').click();
  await expect(shown(page, 'Bytes')).toContainText('00 01 02 03 04');
  await expect(page.getByText('Selected: 1,024 bytes')).toBeVisible();
  // These digests are those of the files that the reference tools were given.
  expect(sha256(await downloaded(page, () => button(page, 'Download file').click()))).toMatch(
    /^785b0751fc2c53dc/,
  );
  await button(page, 'Bytes').click();
  await expect(shown(page, 'Bytes').locator('mark:not(:empty)').first()).toContainText(
    '00 01 02 03',
  );

  await button(page, 'Files').click();
  await page.getByLabel('Find a file').fill('日本');
  await expect(page.getByRole('treeitem')).toHaveText([/résumé 日本語\.txt/]);
  await page.keyboard.press('ArrowDown');
  await page.reload();
  await expect(page.getByText('Drop the file again')).toBeVisible();
  await dropPaths(
    page,
    ...['reference-history.tcow', 'flipped-byte.tcow', 'future-version.tcow', 'other-app.db'].map(
      fixture,
    ),
    join(folder, 'no-name'),
  );
  await expect(page.getByRole('heading', { name: '/notes/résumé 日本語.txt' })).toBeVisible();

  await options(page, 'Images').nth(1).click();
  await expect(page.getByRole('heading', { name: 'flipped-byte.tcow' })).toBeVisible();
  await button(page, 'Verify').click();
  await expect(page.getByRole('listitem')).toContainText([/layer \d.*SHA-256.*Byte \d/i]);
  await options(page, 'Images').nth(2).click();
  await expect(page.getByRole('alert')).toContainText(/version/i);
  await options(page, 'Images').nth(3).click();
  await expect(page.getByRole('alert')).toContainText(/SQLite.*AgentFS|AgentFS.*SQLite/);

  await options(page, 'Images').nth(4).click();
  await expect(page.getByRole('region', { name: 'Summary' })).toContainText('TrivialFS');
  await entry(page, 'link to a').click();
  expect(sha256(await downloaded(page, () => button(page, 'Download file').click()))).toMatch(
    /^870efebb0ff389e3/,
  );
});

test('a TCOW is saved, edited, snapshotted and rolled back, and is the same after a reload', async ({
  page,
  site,
}) => {
  await start(page, site.url);
  await dropPaths(page, fixture('reference-history.tcow'));
  await entry(page, 'config.json').click();
  await expect(shown(page, 'Text')).toBeVisible();
  await expect(button(page, 'Edit file')).toBeHidden();
  await button(page, 'Save to this browser').click();
  await button(page, 'Edit file').click();
  await answer(page, '{"edited":"été"}\n', 'Save');
  await expect(page.getByText('only in memory')).toBeVisible();
  await entry(page, 'empty.flag').click();
  await button(page, 'Delete').click();
  await button(page, 'Delete it').click();
  await choose(page, 'File actions', 'New file');
  await answer(page, 'new/one.txt', 'Create');
  await button(page, 'Snapshot…').click();
  await answer(page, 'Three changes', 'Take snapshot');
  await expect(page.getByText('only in memory')).toBeHidden();

  await button(page, 'Layers').click();
  await page.reload();
  await expect(options(page, 'Timeline').first()).toContainText(/\+1~1−1Three changes/);
  await expect(options(page, 'Changed files')).toHaveText([
    '~config.json',
    '−empty.flag',
    '+new/one.txt',
  ]);
  await options(page, 'Changed files').first().click();
  await expect(shown(page, 'Diff')).toContainText('+ {"edited":"été"}');

  await options(page, 'Timeline').nth(1).click();
  await button(page, 'Roll back…').click();
  await button(page, 'Roll back').click();
  await expect(entry(page, 'empty.flag')).toBeVisible();
  await expect(entry(page, 'one.txt')).toBeHidden();
  await button(page, 'Layers').click();
  await options(page, 'Timeline').filter({ hasText: 'Three changes' }).click();
  await button(page, 'Roll back…').click();
  await button(page, 'Roll back').click();
  await expect(entry(page, 'one.txt')).toBeVisible();

  await button(page, 'Layers').click();
  await button(page, 'Compact…').click();
  await button(page, 'Compact').click();
  await expect(options(page, 'Timeline')).toHaveCount(1);
  const image = readFileSync(
    await downloaded(page, () => choose(page, 'Image actions', 'Download')),
  );
  // The one layer follows a header of 16 bytes.
  expect(
    execFileSync('tar', ['-xO', 'config.json'], { input: image.subarray(16) }).toString(),
  ).toBe('{"edited":"été"}\n');
});

test('a folder becomes an Orbital image, which is converted, and opens when dropped', async ({
  page,
  site,
}) => {
  await start(page, site.url);
  await dropPaths(
    page,
    folderOf('app', { 'src/main.py': 'def main():\n    pass\n', '.env': 'A=1' }),
  );
  await page.getByRole('radio', { name: 'Orbital' }).check();
  await button(page, 'Create').click();
  await entry(page, 'main.py').click();
  await expect(page.locator('[data-syntax=keyword]')).toHaveText(['def', 'pass']);
  await button(page, 'Edit file').click();
  await answer(page, 'def main():\n    return 1\n', 'Save');
  await choose(page, 'Image actions', 'Snapshot');
  await answer(page, 'Returns one', 'Take snapshot');
  const orb = await downloaded(page, () => choose(page, 'Image actions', 'Download'));

  await choose(page, 'Image actions', 'Convert');
  await page.getByRole('radio', { name: 'AgentFS' }).check();
  await button(page, 'Create').click();
  await expect(page.getByRole('heading', { name: 'app.db' })).toBeVisible();
  await page.reload();
  await entry(page, 'src').click();
  const tar = await downloaded(page, () => button(page, 'Download folder as a tar').click());
  expect(execFileSync('tar', ['-xOf', tar, 'main.py']).toString()).toContain('return 1');

  await dropPaths(page, orb);
  await button(page, 'Snapshots').click();
  await expect(options(page, 'Timeline').first()).toContainText('Returns one');
  await expect(shown(page, 'Diff')).toContainText(/- +pass\+ +return 1/);
  await button(page, 'Log').click();
  await expect(options(page, 'Log')).toContainText([/FileUpdate.*main\.py/, /SnapshotCreate/]);
  await button(page, 'Blocks').click();
  await page.getByRole('img', { name: 'Block map' }).locator('i').first().click();
  await expect(options(page, 'Regions').first()).toHaveAttribute('aria-selected', 'true');

  await button(page, 'Start a context from this image').click();
  await entry(page, 'main.py').click();
  await expect(page.getByRole('complementary', { name: 'Files of the turn' })).toContainText(
    'return 1',
  );
});

test('HTML and SVG in a tar stay text, and a large tree draws only what is in view', async ({
  page,
  context,
  site,
}) => {
  const remote = new URL('/remote', site.url).href;
  const many = Array.from({ length: 2000 }, (_, at) => [`many/${at}.txt`, `file ${at}`]);
  const folder = folderOf('site', {
    'a.html': `<script>window.ran = true</script><img src="${remote}">`,
    'b.svg': `<svg xmlns="http://www.w3.org/2000/svg" onload="top.ran = true"><image href="${remote}"/></svg>`,
    '<img src=x onerror=ran=true>': 'name',
    ...Object.fromEntries(many),
  });
  execFileSync('tar', ['-cf', `${folder}.tar`, '-C', folder, '.']);
  const requests: string[] = [];
  context.on('request', (request) => requests.push(request.url()));
  await start(page, site.url);
  expect(requests.filter((url) => /inspector|terminal|syntax|sqlite/.test(url))).toEqual([]);

  await dropPaths(page, `${folder}.tar`);
  // A large folder starts closed, or it would bury the files beside it.
  await expect(page.getByRole('treeitem')).toHaveCount(4);
  await entry(page, 'many').click();
  await expect(entry(page, '0.txt')).toBeVisible();
  await page.getByRole('tree').press('End');
  await expect(shown(page, 'Text')).toContainText('onload="top.ran = true"');
  await page.keyboard.press('ArrowUp');
  await expect(shown(page, 'Text')).toContainText('<script>window.ran = true</script>');
  await entry(page, '<img src=x onerror=ran=true>').click();
  await expect(shown(page, 'Text')).toHaveText('name');
  expect(await page.getByRole('treeitem').count()).toBeLessThan(150);
  await page.getByLabel('Find a file').fill('1999');
  await entry(page, '/many/1999.txt').click();
  await expect(shown(page, 'Text')).toHaveText('file 1999');
  expect(await page.evaluate(() => (window as any).ran)).toBeUndefined();
  expect(requests.filter((url) => !url.startsWith(`${site.url}assets/`))).toEqual([site.url]);
});
