import { defineConfig } from '@playwright/test';

// `npm run check:package`. Packing and installing are too slow for `npm test`.
export default defineConfig({
  globalSetup: './install.ts',
  outputDir: '../../test-results/package',
  workers: 2,
  timeout: 120_000,
  expect: { timeout: 30_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
});
