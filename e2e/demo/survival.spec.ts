import { test as testInOwnBrowser } from '../support/fixtures.ts';
import { killTab } from '../support/kill-tab.ts';
import { expect, test } from './demo-test.ts';
import { addTurn, button, contexts, startWithRun, turn, turns } from './demo-page.ts';

testInOwnBrowser(
  'a dropped run and its branch are there after the tab is killed',
  async ({ page, profile, site }) => {
    await startWithRun(page, site.url);
    await expect(turn(page, 3).locator('.markdown strong')).toHaveText('look');
    await expect(turn(page, 3)).toContainText('make all');
    await expect(turn(page, 4)).toContainText('zlib.h: no such file');

    await turn(page, 2).getByRole('button', { name: 'Fork here' }).click();
    await expect(turns(page)).toHaveCount(2);
    await addTurn(page, 'Try the other compiler.');
    const url = page.url();

    await killTab(page);

    const again = await (await profile.launch()).newPage();
    await again.goto(url);
    await expect(contexts(again)).toHaveCount(2);
    await expect(turn(again, 3)).toContainText('Try the other compiler.');
    await expect(turn(again, 3)).toHaveAttribute('aria-current', 'true');
    await button(again, 'Previous alternative').click();
    await expect(turn(again, 5)).toContainText('A header is missing.');
  },
);

test('a terminated worker is restarted, with nothing stored or typed lost', async ({
  page,
  site,
}) => {
  await page.addInitScript(() => {
    const started: Worker[] = ((window as any).started = []);
    window.Worker = class extends Worker {
      constructor(url: string | URL, options?: WorkerOptions) {
        super(url, options);
        started.push(this);
      }
    };
  });
  await startWithRun(page, site.url);
  await addTurn(page, 'Before the end.');
  await page.getByLabel('New turn').fill('Half typed');
  await page.evaluate(() =>
    (window as any).started.forEach((worker: Worker) => worker.terminate()),
  );

  await button(page, 'Add turn').click();
  await expect(turn(page, 7)).toContainText('Half typed');
  await page.reload();
  await expect(turn(page, 6)).toContainText('Before the end.');
  await expect(turn(page, 7)).toContainText('Half typed');
});

test('20 quick reloads lose no turn, and leave no lock', async ({ page, site }) => {
  await startWithRun(page, site.url);
  for (let reload = 0; reload < 20; reload++) {
    // The other reloads cut the page off at various points of its start.
    if (reload % 5 === 0) await addTurn(page, `Before reload ${reload}`);
    else await page.waitForTimeout((reload % 5) * 35);
    await page.reload();
  }
  await expect(contexts(page)).toContainText(['9 turns']);
  await expect(turn(page, 9)).toContainText('Before reload 15');
});
