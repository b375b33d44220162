import type { Page } from '@playwright/test';
import { expect, test } from '../support/fixtures.ts';

const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
const answers = (page: Page) => page.locator('article.assistant');

async function send(page: Page, text: string) {
  await page.getByLabel('Message').fill(text);
  await button(page, 'Send').click();
}

test('messages, tool calls, edits and regenerated answers persist, each with its own files', async ({
  page,
}) => {
  await page.goto('ai-sdk-chat/');
  await send(page, '$ echo café >> notes; cat notes');
  await button(page, 'Regenerate').click();
  await expect(button(page, 'Version 2')).toBeDisabled();
  // The line is there once, so the second answer did not start from the files of the first.
  await expect(answers(page).locator('pre')).toHaveText(/cat notes\ncafé\n$/);

  page.once('dialog', (dialog) => dialog.accept('$ echo tea >> notes; cat notes'));
  await button(page, 'Edit').click();
  await expect(answers(page).locator('pre')).toHaveText(/cat notes\ntea\n$/);
  await expect(button(page, 'Send')).toBeEnabled();

  await page.reload();
  await expect(answers(page).locator('pre')).toHaveText(/cat notes\ntea\n$/);
  await button(page, 'Version 1').click();
  await answers(page).getByRole('button', { name: 'Version 1' }).click();
  await expect(answers(page).getByRole('button', { name: 'Version 1' })).toBeDisabled();
  await send(page, '$ cat notes');
  await expect(answers(page).nth(1).locator('pre')).toHaveText(/^\$ cat notes\ncafé\n$/);
  await expect(button(page, 'Send')).toBeEnabled();
  await page.screenshot({ path: test.info().outputPath('chat.png') });
});

test('an answer that is stopped, or cut off by a reload, keeps what was shown', async ({
  page,
}) => {
  const long = Array.from({ length: 1000 }, (_, index) => `w${index}`).join(' ');
  await page.goto('ai-sdk-chat/');
  await send(page, long);
  await expect(answers(page)).toContainText('w3 ');
  await button(page, 'Stop').click();
  await expect(button(page, 'Send')).toBeEnabled();
  const stopped = await answers(page).locator('p').innerText();
  expect(stopped).toContain('w3 ');

  await send(page, long);
  await expect(answers(page).nth(1)).toContainText('w5 ');
  await page.reload();
  await expect(answers(page).locator('p')).toHaveText([stopped, /^You said: w0 w1 w2 w3 w4 w5 /]);
  await expect(answers(page).filter({ hasText: 'w999' })).toHaveCount(0);
  await send(page, 'Go on');
  await expect(answers(page).nth(2)).toContainText('You said: Go on');
});
