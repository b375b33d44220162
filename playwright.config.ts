import { defineConfig } from '@playwright/test';
import type { SiteOptions } from './e2e/support/fixtures.ts';

// Each project builds its site into a temporary folder and serves it on a free port, so that runs
// of different projects cannot collide. See e2e/support/fixtures.ts.
export default defineConfig<object, SiteOptions>({
  workers: 2,
  timeout: 60_000,
  expect: { timeout: 10_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  projects: [
    {
      name: 'library',
      testDir: 'e2e/library',
      outputDir: 'test-results/library',
      use: { viteConfig: 'e2e/harness/vite.config.ts' },
    },
    {
      name: 'demo',
      testDir: 'e2e/demo',
      outputDir: 'test-results/demo',
      // The demo's service worker fetches every file, and would hide what the page itself asks for.
      use: { viteConfig: 'vite.config.ts', serviceWorkers: 'block' },
    },
    {
      name: 'examples',
      testDir: 'e2e/examples',
      outputDir: 'test-results/examples',
      use: { viteConfig: 'examples/vite.config.ts' },
    },
  ],
});
