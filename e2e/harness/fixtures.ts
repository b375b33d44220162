import type { BrowserContext, Page, Worker } from '@playwright/test';
import { expect, test as base } from '../support/fixtures.ts';
import { resetBrowser } from '../support/reset-browser.ts';

export { expect };

/** `page` is on the harness, and `worker` is a dedicated worker of it with the same globals. */
export const test = base.extend<{ worker: Worker; openTab: () => Promise<Page> }>({
  // Starting a browser costs more than most of these tests. Those that need their own use `profile`.
  context: async ({ sharedBrowser, site }, use) => {
    await use(sharedBrowser);
    await resetBrowser(sharedBrowser, site.url);
  },
  page: async ({ context, site }, use) => {
    const page = await context.newPage();
    const uncaught: Error[] = [];
    page.on('pageerror', (error) => uncaught.push(error));
    await page.goto(site.url);
    await use(page);
    expect(uncaught).toEqual([]);
  },
  worker: async ({ page }, use) => use(await startWorkerIn(page)),
  openTab: ({ context, site }, use) => use(() => openTabIn(context, site.url)),
});

export async function openTabIn(context: BrowserContext, url: string) {
  const tab = await context.newPage();
  await tab.goto(url);
  return tab;
}

export async function startWorkerIn(page: Page) {
  const [worker] = await Promise.all([
    page.waitForEvent('worker'),
    page.evaluate(() => startHarnessWorker()),
  ]);
  return worker;
}
