/* eslint-disable no-empty-pattern -- Playwright reads a fixture's needs from its first parameter. */
import { test as base, type BrowserContext } from '@playwright/test';
import { Profile } from './profile.ts';
import { serveProductionBuild, type Site } from './site.ts';

export { expect } from '@playwright/test';

export interface SiteOptions {
  /** The Vite configuration of the site under test. */
  viteConfig: string;
}

interface WorkerFixtures {
  site: Site;
  /** One browser for many tests, started on first use. They have to clear what they store. */
  sharedBrowser: BrowserContext;
}

/** Playwright's `test`, on a production build, with a profile on disk for each test. */
export const test = base.extend<{ profile: Profile }, SiteOptions & WorkerFixtures>({
  viteConfig: ['vite.config.ts', { scope: 'worker', option: true }],
  site: [
    async ({ viteConfig }, use) => {
      const site = await serveProductionBuild(viteConfig);
      await use(site);
      await site.close();
    },
    { scope: 'worker', timeout: 120_000 },
  ],
  sharedBrowser: [
    async ({}, use) => {
      const profile = new Profile();
      await use(await profile.launch({ blockServiceWorkers: true }));
      await profile.remove();
    },
    { scope: 'worker' },
  ],
  baseURL: ({ site }, use) => use(site.url),
  profile: async ({}, use) => {
    const profile = new Profile();
    await use(profile);
    await profile.remove();
  },
  context: async ({ profile, serviceWorkers }, use) =>
    use(await profile.launch({ blockServiceWorkers: serviceWorkers === 'block' })),
  page: async ({ context }, use) => use(context.pages()[0] ?? (await context.newPage())),
});
