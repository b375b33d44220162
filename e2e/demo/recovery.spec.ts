import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import type { Page } from '@playwright/test';
import { expect, test } from './demo-test.ts';
import {
  answer,
  button,
  choose,
  contexts,
  dropPaths,
  entry,
  fixture,
  start,
  startWithRun,
  turns,
} from './demo-page.ts';

/** Starts a workspace, closes it, writes over a part of one of its files, and opens it again. */
async function startDamaged(page: Page, url: string, path: string, position: number) {
  await startWithRun(page, url);
  const link = page.url();
  await choose(page, 'Workspace', 'New workspace');
  await answer(page, 'other', 'Create');
  const damage = async ({ names, position }: { names: string[]; position: number }) => {
    let folder = await navigator.storage.getDirectory();
    for (const name of names.slice(0, -1)) folder = await folder.getDirectoryHandle(name);
    const file = await folder.getFileHandle(names.at(-1)!);
    const writer = await file.createWritable({ keepExistingData: true });
    await writer.write({ type: 'write', position, data: 'damage' });
    await writer.close();
  };
  const id = createHash('sha256').update('"default"').digest('hex').slice(0, 32);
  const names = `offshoot/workspaces/${id}/store/${path}`.split('/');
  await expect(() => page.evaluate(damage, { names, position })).toPass({ timeout: 10_000 });
  await page.goto(link);
}

test('a workspace that no longer opens is recovered into a new one', async ({ page, site }) => {
  await startDamaged(page, site.url, 'turns/turns.log', 390);
  await expect(page.getByRole('heading', { name: 'The workspace is damaged' })).toBeVisible();
  await button(page, 'Recover').click();
  await expect(page.getByRole('dialog')).toContainText(
    '“default recovered” has 1 context and 5 turns',
  );
  await button(page, 'Open the copy').click();
  await contexts(page).first().click();
  await expect(turns(page)).toHaveCount(5);
});

test('damage that Verify finds is left out of a recovered copy', async ({ page, site }) => {
  await startDamaged(page, site.url, 'blobs/blobs.pack', 60);
  await choose(page, 'Workspace', 'Storage');
  await button(page, 'Verify').click();
  await button(page, 'Recover').click();
  await button(page, 'Open the copy').click();
  await choose(page, 'Workspace', 'Storage');
  await button(page, 'Verify').click();
  await expect(page.getByText('Every record and payload is intact')).toBeVisible();
});

test('an image that is cut short, and does not open, is recovered', async ({ page, site }) => {
  mkdirSync(test.info().outputDir, { recursive: true });
  const path = test.info().outputPath('cut.tcow');
  writeFileSync(path, readFileSync(fixture('reference-history.tcow')).subarray(0, -40));
  await start(page, site.url);
  await dropPaths(page, path);
  await button(page, 'Recover').click();
  await button(page, 'Open the copy').click();
  await expect(page.getByRole('heading', { name: 'cut recovered.tcow' })).toBeVisible();
  await expect(page.getByRole('treeitem').first()).toBeVisible();
});

test('a damaged image is recovered, whether dropped or stored', async ({ page, site }) => {
  await start(page, site.url);
  await dropPaths(page, fixture('flipped-byte.tcow'));
  await button(page, 'Verify').click();
  await button(page, 'Recover').click();
  await expect(page.getByRole('dialog')).toContainText('“flipped-byte recovered.tcow” has');
  await button(page, 'Cancel').click();

  await button(page, 'Save to this browser').click();
  await expect(button(page, 'Save to this browser')).toBeHidden();
  await button(page, 'Recover').click();
  await button(page, 'Open the copy').click();
  await expect(page.getByRole('heading', { name: 'flipped-byte recovered 2.tcow' })).toBeVisible();
  await button(page, 'Verify').click();
  await expect(page.getByText('No damage was found.')).toBeVisible();
});

test('a database of an older schema is upgraded', async ({ page, site }) => {
  mkdirSync(test.info().outputDir, { recursive: true });
  const path = test.info().outputPath('old.db');
  execFileSync('sqlite3', [path], {
    input: `CREATE TABLE fs_config (key TEXT PRIMARY KEY, value TEXT NOT NULL);
      CREATE TABLE fs_inode (ino INTEGER PRIMARY KEY AUTOINCREMENT, mode, uid, gid, size, atime, mtime, ctime);
      CREATE TABLE fs_dentry (id INTEGER PRIMARY KEY AUTOINCREMENT, name, parent_ino, ino, UNIQUE (parent_ino, name));
      CREATE TABLE fs_data (ino, chunk_index, data, PRIMARY KEY (ino, chunk_index));
      INSERT INTO fs_config VALUES ('chunk_size', '4096');
      INSERT INTO fs_inode VALUES (1, 16877, 0, 0, 0, 1, 1, 1), (2, 33188, 0, 0, 0, 1, 1, 1);
      INSERT INTO fs_dentry VALUES (1, 'kept.md', 1, 2);`,
  });
  await start(page, site.url);
  await dropPaths(page, path);
  await button(page, 'Save to this browser').click();
  await button(page, 'Upgrade…').click();
  await button(page, 'Upgrade').click();
  await expect(page.getByText('Upgraded to schema 0.4')).toBeVisible();
  await expect(button(page, 'Upgrade…')).toBeHidden();
  await expect(entry(page, 'kept.md')).toBeVisible();
});
