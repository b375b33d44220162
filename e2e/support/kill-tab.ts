import type { Page } from '@playwright/test';

/** Ends the tab's process at once, so that no handler runs and nothing is closed or flushed. */
export async function killTab(page: Page): Promise<void> {
  const session = await page.context().newCDPSession(page);
  const crashed = page.waitForEvent('crash');
  // The process dies before it can answer.
  session.send('Page.crash').catch(() => undefined);
  await crashed;
}
