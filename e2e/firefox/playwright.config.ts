import { defineConfig } from '@playwright/test';
import type { SiteOptions } from '../support/fixtures.ts';

// Playwright only runs these tests. It cannot drive a stock Firefox, so Puppeteer does that.
export default defineConfig<object, SiteOptions>({
  workers: 1,
  timeout: 240_000,
  expect: { timeout: 20_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  outputDir: '../../test-results/firefox',
  use: { viteConfig: 'e2e/harness/vite.config.ts' },
});
