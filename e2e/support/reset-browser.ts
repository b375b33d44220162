import type { BrowserContext } from '@playwright/test';

/** Readies a shared browser for the next test: one blank tab, and nothing stored for the site. */
export async function resetBrowser(browser: BrowserContext, siteUrl: string) {
  const [blank, ...others] = browser.pages();
  for (const event of ['weberror', 'console', 'request']) browser.removeAllListeners(event);
  for (const page of others) await page.close();
  await browser.unrouteAll();
  const devTools = await browser.newCDPSession(blank);
  const { origin } = new URL(siteUrl);
  await devTools.send('Storage.overrideQuotaForOrigin', { origin });
  await devTools.send('Storage.clearDataForOrigin', { origin, storageTypes: 'all' });
  await devTools.detach();
}
