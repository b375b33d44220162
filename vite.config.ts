import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';
import { licences } from './scripts/plugins/licences.ts';
import { serviceWorker } from './scripts/plugins/service-worker.ts';

const inRepository = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** The package's entry points, served from source so that nothing has to be built first. */
export const sourceAliases = [
  { find: /^offshoot$/, replacement: inRepository('packages/core/src/index.ts') },
  {
    find: /^offshoot\/(opfs|node|edge)$/,
    replacement: inRepository('packages/$1-adapter/src/index.ts'),
  },
  { find: /^offshoot\/(.+)$/, replacement: inRepository('packages/core/src/$1/index.ts') },
];

const notices = licences();

export default defineConfig({
  root: inRepository('packages/demo-app'),
  base: './',
  resolve: {
    alias: [
      ...sourceAliases,
      { find: 'node:zlib', replacement: inRepository('packages/demo-app/src/terminal/zlib.ts') },
    ],
  },
  plugins: [
    notices.emit,
    serviceWorker(inRepository('packages/demo-app/src/offline/service-worker.ts')),
  ],
  worker: { format: 'es', plugins: () => [notices.collect] },
  // Found late, the worker's dependencies would make the dev server reload the page mid-import.
  optimizeDeps: { entries: ['index.html', '../opfs-adapter/src/worker.ts'] },
  build: { outDir: inRepository('dist/demo'), emptyOutDir: true },
});
