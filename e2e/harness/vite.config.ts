import { defineConfig } from 'vite';
import { sourceAliases } from '../../vite.config.ts';

export default defineConfig({
  root: import.meta.dirname,
  resolve: { alias: sourceAliases },
  worker: { format: 'es' },
});
