import type { BrowserContext, Page, Worker } from '@playwright/test';
import { expect, test as base } from '../support/fixtures.ts';

export { expect };

/** `page` is on the harness, and `worker` is a dedicated worker of it with the same globals. */
export const test = base.extend<{ worker: Worker; openTab: () => Promise<Page> }>({
  page: async ({ page, site }, use) => {
    const uncaught: Error[] = [];
    page.on('pageerror', (error) => uncaught.push(error));
    await page.goto(site.url);
    await use(page);
    expect(uncaught).toEqual([]);
  },
  worker: async ({ page }, use) => {
    const [worker] = await Promise.all([
      page.waitForEvent('worker'),
      page.evaluate(() => startHarnessWorker()),
    ]);
    await use(worker);
  },
  openTab: ({ context, site }, use) => use(() => openTabIn(context, site.url)),
});

export async function openTabIn(context: BrowserContext, url: string) {
  const tab = await context.newPage();
  await tab.goto(url);
  return tab;
}
