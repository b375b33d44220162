import { defineConfig } from 'vitest/config';
import { sourceAliases } from './vite.config.ts';

export default defineConfig({
  resolve: { alias: sourceAliases },
  test: {
    include: ['packages/*/src/**/*.test.{ts,tsx}', 'torture/*.test.ts', 'fuzz/*.test.ts'],
    // The default leaves a core idle, which on two cores is half of them.
    maxWorkers: '100%',
    testTimeout: 120_000,
  },
});
