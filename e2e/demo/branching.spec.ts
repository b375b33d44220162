import { readFile } from 'node:fs/promises';
import { expect, test } from './demo-test.ts';
import { button, choose, contexts, RUN, start, startWithRun, turn, turns } from './demo-page.ts';

test('the keyboard edits a turn as a branch, compares it and finds it', async ({ page, site }) => {
  await startWithRun(page, site.url);
  for (const key of 'gj') await page.keyboard.press(key);
  await expect(turn(page, 2)).toHaveAttribute('aria-current', 'true');
  await page.keyboard.press('e');
  await page.getByRole('textbox', { name: 'Text' }).fill('Why is the linker slow?');
  await page.keyboard.press('Control+Enter');
  await expect(turns(page)).toContainText(['You fix builds.', 'linker slow']);
  await expect(turn(page, 2)).toContainText('2 / 2');

  await page.keyboard.press('[');
  await expect(turns(page)).toHaveCount(5);
  await page.keyboard.press('c');
  await expect(page.getByLabel('Filter')).toBeFocused();
  for (const key of ['ArrowDown', 'Enter']) await page.keyboard.press(key);
  await expect(page.getByRole('heading', { name: 'They part after turn 1' })).toBeVisible();
  await page.reload();
  await expect(turn(page, 2)).toContainText(['build fail', 'linker slow']);

  await page.keyboard.press('/');
  await page.keyboard.type('LINKER');
  await expect(page.getByRole('listbox', { name: 'Search results' }).locator('mark')).toHaveText(
    'linker',
  );
  for (const key of ['ArrowDown', 'Enter']) await page.keyboard.press(key);
  await expect(page.locator('article[aria-current]')).toContainText('linker slow');
});

test('a context is exported, renamed, deleted and erased', async ({ page, site }) => {
  await startWithRun(page, site.url);
  const downloading = page.waitForEvent('download');
  await choose(page, 'Context actions', 'Export as JSON');
  expect(JSON.parse(await readFile(await (await downloading).path(), 'utf8'))).toEqual(RUN.history);

  await choose(page, 'Context actions', 'Rename');
  await page.getByRole('textbox', { name: 'Title' }).fill('Build');
  await button(page, 'Rename').click();
  await turn(page, 2).getByRole('button', { name: 'Fork here' }).click();
  await expect(contexts(page)).toContainText(['Fork at 2 · Build', 'Build']);

  await contexts(page).last().click();
  await expect(turns(page)).toHaveCount(5);
  await choose(page, 'Context actions', 'Delete');
  await button(page, 'Delete context').click();
  await expect(turns(page)).toHaveCount(2);
  await expect(page.getByRole('listbox', { name: 'Branch graph' }).getByRole('option')).toHaveCount(
    3,
  );
  await choose(page, 'Workspace', 'Storage');
  await button(page, 'Compact').click();
  await expect(page.getByText('Erased 3 turns and 3 payloads')).toBeVisible();
  await button(page, 'Verify').click();
  await expect(page.getByText('Every record and payload is intact')).toBeVisible();
});

test('the example shows a patch, a tombstone, an image and a draft', async ({ page, site }) => {
  await start(page, site.url);
  await button(page, 'Load an example').click();
  await expect(turn(page, 6)).toHaveAttribute('aria-current', 'true');
  await expect(page.getByRole('listbox', { name: 'Branch graph' })).toContainText(
    'Raising the sleep',
  );
  await page.keyboard.press('G');
  await expect(turn(page, 11)).toContainText('Patched');
  await turn(page, 11).getByRole('button', { name: 'Raw payload' }).click();
  await button(page, 'Original').click();
  await expect(page.getByRole('dialog')).toContainText('"content": "Fixed."');
  await page.keyboard.press('Escape');

  await page.getByRole('listbox', { name: 'Branch graph' }).getByText('Example: ask about').click();
  await expect(turn(page, 7).locator('img')).toHaveJSProperty('naturalWidth', 400);
  await button(page, 'Restore').click();
  await expect(turn(page, 6)).toContainText('wrong window');
  await page.reload();
  await button(page, 'Seal as a turn').click();
  await expect(turn(page, 8)).toContainText('Three of the 15 runs');
  await expect(page.getByText('Open draft')).toBeHidden();

  await turn(page, 8).getByRole('button', { name: 'Edit' }).click();
  await button(page, 'As a patch').click();
  await button(page, 'JSON').click();
  await page.getByRole('textbox', { name: 'JSON' }).fill('{"role":"user","content":"Redacted"}');
  await button(page, 'Save as patch').click();
  await expect(turn(page, 8)).toContainText(/User.*Patched.*Redacted/);
  await turn(page, 8).getByRole('button', { name: 'Hide' }).click();
  await expect(turn(page, 8)).not.toContainText('Redacted');
  await button(page, 'Restore').click();
  await expect(turn(page, 8)).toContainText('Redacted');
});
