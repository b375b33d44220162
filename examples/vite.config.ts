import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';
import { sourceAliases } from '../vite.config.ts';

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const PAGES = ['.', 'ai-sdk-chat', 'react', 'isomorphic-git', 'own-device'].map((folder) =>
  here(`${folder}/index.html`),
);

export default defineConfig({
  root: here('.'),
  base: './',
  worker: { format: 'es' },
  build: {
    outDir: here('../build/examples'),
    emptyOutDir: true,
    rolldownOptions: { input: PAGES },
  },
  // These three run the examples on the repository's sources. An app of your own needs none.
  resolve: { alias: sourceAliases },
  optimizeDeps: { entries: ['*/index.html', '../packages/opfs-adapter/src/worker.ts'] },
  cacheDir: here('../node_modules/.vite-examples'),
});
