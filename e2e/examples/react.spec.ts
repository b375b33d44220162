import { expect, test } from '../support/fixtures.ts';

test('the component follows the writes of its own tab and of another', async ({
  page,
  context,
}) => {
  await page.goto('react/');
  await page.getByLabel('Note').fill('first');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('listitem')).toHaveText(['first']);

  const other = await context.newPage();
  await other.goto('react/');
  await other.getByLabel('Note').fill('second');
  await other.keyboard.press('Enter');
  for (const tab of [page, other])
    await expect(tab.getByRole('listitem')).toHaveText(['first', 'second']);
});
