import { test as base, expect } from '../support/fixtures.ts';
import { resetBrowser } from '../support/reset-browser.ts';

export { expect };

/**
 * Starting a browser costs more than most of these tests, so they share one, and each leaves the
 * site's storage empty. An uncaught error or one in the console fails the test.
 */
export const test = base.extend({
  context: async ({ sharedBrowser: browser, site }, use) => {
    const errors: string[] = [];
    browser.on('weberror', (failure) => errors.push(failure.error().message));
    browser.on('console', (message) => {
      // The browser itself logs a refused socket, and no page can prevent that.
      const isOwn = !message.text().startsWith('WebSocket connection');
      if (message.type() === 'error' && isOwn) errors.push(message.text());
    });
    await use(browser);

    await resetBrowser(browser, site.url);
    expect(errors).toEqual([]);
  },
  page: async ({ context }, use) => use(await context.newPage()),
});
