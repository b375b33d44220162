import { defineConfig } from 'vite';
import { sourceAliases } from '../../vite.config.ts';

export default defineConfig({
  root: import.meta.dirname,
  resolve: { alias: sourceAliases },
  worker: { format: 'es' },
  preview: {
    // Only for the clock, which steps by 5 µs with these headers and by 100 µs without.
    headers: {
      'Cross-Origin-Opener-Policy': 'same-origin',
      'Cross-Origin-Embedder-Policy': 'require-corp',
    },
  },
});
