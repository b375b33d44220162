import { appendFileSync, cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from './demo-test.ts';
import {
  addTurn,
  button,
  choose,
  contexts,
  drop,
  dropPaths,
  fixture,
  RUN,
  start,
  startWithRun,
  turn,
  turns,
  welcome,
} from './demo-page.ts';

test('an exported workspace opens as a new one, and can be deleted', async ({ page, site }) => {
  await startWithRun(page, site.url);
  const downloading = page.waitForEvent('download');
  await choose(page, 'Workspace', 'Export workspace');
  const tar = test.info().outputPath('copy.tar');
  await (await downloading).saveAs(tar);

  await choose(page, 'Workspace', 'New workspace');
  await page.getByRole('textbox', { name: 'Name' }).fill('a/b?#é');
  await button(page, 'Create').click();
  await expect(welcome(page)).toBeVisible();
  const choosing = page.waitForEvent('filechooser');
  await button(page, 'Choose files').click();
  await (await choosing).setFiles(tar);
  await expect(button(page, 'Workspace')).toHaveText('copy');
  await expect(turns(page)).toHaveCount(5);
  await expect(page.getByRole('button', { name: 'The browser may erase this data' })).toBeVisible();

  // Enter lands on Cancel.
  await choose(page, 'Workspace', 'Delete workspace');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('dialog')).toBeHidden();
  await expect(turns(page)).toHaveCount(5);
  await choose(page, 'Workspace', 'Delete workspace');
  await button(page, 'Delete workspace').click();
  await expect(button(page, 'Workspace')).toHaveText('default');
  await button(page, 'Workspace').click();
  await expect(page.getByRole('menuitemradio')).toContainText(['default', 'a/b?#é']);
  await expect(page.getByRole('menuitemradio')).toHaveCount(2);
});

test('a torn CXDB folder opens, with the branch that a context left', async ({ page, site }) => {
  await start(page, site.url);
  const store = test.info().outputPath('cxdb-store');
  cpSync(fixture('cxdb-store'), store, { recursive: true });
  appendFileSync(join(store, 'turns/turns.log'), 'half a record');
  await dropPaths(page, store);
  await expect(page.getByText('Opening this workspace took 1 repair')).toBeVisible();
  await expect(turn(page, 2)).toContainText('read_file');
  await button(page, 'Previous alternative').click();
  await expect(turn(page, 4)).toContainText('Fixed the import path.');
  await addTurn(page, 'Go on from here.');
  await expect(contexts(page).first()).toContainText('Fork at 4');
  await expect(turn(page, 5)).toContainText('Go on from here.');
});

test('a broken file names its line, and a full disk says so', async ({ page, context, site }) => {
  await start(page, site.url);
  await drop(page, 'broken.jsonl', '{"role":"user","content":"a"}\n{"role":}\n');
  await expect(page.getByRole('alert')).toContainText(/broken\.jsonl.*line 2/);
  await expect(welcome(page)).toBeVisible();

  const devTools = await context.newCDPSession(page);
  await devTools.send('Storage.overrideQuotaForOrigin', {
    origin: new URL(site.url).origin,
    quotaSize: 1,
  });
  const noise = Array.from({ length: 100_000 }, () => crypto.randomUUID()).join('');
  await drop(page, 'large.json', [
    { role: 'user', content: noise },
    { role: 'user', content: noise.toUpperCase() },
  ]);
  await expect(page.getByText('There is no space left')).toBeVisible();
  await expect(page.getByText('broken.jsonl')).toBeHidden();
});

test('without OPFS, a workspace is in memory only when asked, and says so', async ({
  page,
  context,
  site,
}) => {
  const removeOpfs = 'delete StorageManager.prototype.getDirectory;';
  await page.addInitScript(removeOpfs);
  await context.route('**/worker-*.js', async (route) => {
    const response = await route.fetch();
    await route.fulfill({ response, body: removeOpfs + (await response.text()) });
  });
  await page.goto(site.url);
  await button(page, 'Continue without saving').click();
  await expect(page.getByText('Nothing is being saved')).toBeVisible();
  await drop(page, 'run.traj', RUN);
  await expect(turns(page)).toHaveCount(5);
  await expect(page.getByRole('button', { name: 'of payloads' })).not.toContainText('browser');
});
