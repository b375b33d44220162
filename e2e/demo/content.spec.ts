import { expect, test } from './demo-test.ts';
import { addTurn, button, contexts, drop, start, turn, turns } from './demo-page.ts';

test('stored text stays text, and loads nothing', async ({ page, context, site }) => {
  await start(page, site.url);
  // The test's own server stands in for a remote one. The page's policy allows it, so only the
  // renderer keeps these from being fetched.
  const bait = `${site.url}bait`;
  const requests: string[] = [];
  context.on('request', (request) => requests.push(request.url()));
  const markup = `<img src="${bait}" onerror="window.ran=1"><script>window.ran=1</script>`;
  const svg = btoa(`<svg xmlns="http://www.w3.org/2000/svg"><image href="${bait}"/></svg>`);
  await drop(page, 'hostile.json', {
    title: markup,
    messages: [
      { role: 'user', content: `${markup}\n\n![x](${bait}) [y](javascript:window.ran=1)` },
      {
        role: 'user',
        content: [bait, `data:image/svg+xml;base64,${svg}`, `data:image/png;base64,${svg}`].map(
          (url) => ({ type: 'image_url', image_url: { url } }),
        ),
      },
      {
        role: 'assistant',
        tool_calls: [
          {
            id: markup,
            function: { name: markup, arguments: JSON.stringify({ [markup]: markup }) },
          },
        ],
      },
      { role: 'tool', content: markup },
    ],
  });
  await expect(turns(page)).toHaveCount(4);
  for (const number of [1, 3, 4]) await expect(turn(page, number)).toContainText(markup);
  await expect(contexts(page)).toContainText([markup]);
  await page.getByRole('searchbox').fill('<img');
  await expect(page.locator('mark').first()).toHaveText('<img');
  await turn(page, 1).getByRole('button', { name: 'Raw payload' }).click();
  await expect(page.getByRole('dialog')).toContainText('<script>');

  await expect(page.locator('#app :is(script, iframe, a, img:not(.top-bar > img))')).toHaveCount(0);
  expect(await page.evaluate(() => 'ran' in window)).toBe(false);
  expect(requests.filter((url) => !url.startsWith(`${site.url}assets/`))).toEqual([]);
});

test('100,000 turns import, cancel, scroll and branch', async ({ page, site }) => {
  await start(page, site.url);
  const lines = Array.from({ length: 100_000 }, (_, at) =>
    JSON.stringify({ role: at % 2 ? 'assistant' : 'user', content: `Message ${at + 1}.` }),
  ).join('\n');
  await Promise.all([button(page, 'Cancel').click(), drop(page, 'long.jsonl', lines)]);
  await expect(page.getByText('Cancelled: Importing long.jsonl')).toBeVisible();
  await drop(page, 'long.jsonl', lines);
  await expect(contexts(page)).toContainText(['100,000 turns'], { timeout: 40_000 });
  await expect(contexts(page)).toHaveCount(1);

  await page.getByRole('feed').evaluate((list) => (list.scrollTop = list.scrollHeight));
  await expect(page.getByRole('feed').getByText('Message 100000.')).toBeInViewport();
  await page.keyboard.press('t');
  await page.getByRole('textbox', { name: 'Number' }).fill('54321');
  await page.keyboard.press('Enter');
  await expect(turn(page, 54_321)).toHaveAttribute('aria-current', 'true');
  await page.reload();
  await expect(turn(page, 54_321).getByText('Message 54321.')).toBeInViewport();
  expect(await turns(page).count()).toBeLessThan(50);

  await page.keyboard.press('f');
  await expect(contexts(page)).toContainText(['54,321 turns', '100,000 turns']);
  await expect(page.getByPlaceholder('Write turn 54,322')).toBeVisible();
  await addTurn(page, 'A way out.');
  await expect(turn(page, 54_322)).toBeInViewport();
});
