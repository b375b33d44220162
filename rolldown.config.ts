import { defineConfig, type Plugin } from 'rolldown';
import { dts } from 'rolldown-plugin-dts';

const ENTRY_POINTS = {
  index: 'packages/core/src/index.ts',
  turns: 'packages/core/src/turns/index.ts',
  tcow: 'packages/core/src/tcow/index.ts',
  trivialfs: 'packages/core/src/trivialfs/index.ts',
  testing: 'packages/core/src/testing/index.ts',
  opfs: 'packages/opfs-adapter/src/index.ts',
  node: 'packages/node-adapter/src/index.ts',
};

const PROGRAMS = {
  worker: 'packages/opfs-adapter/src/worker.ts',
  cli: 'packages/node-adapter/src/cli/main.ts',
};

/** The zstd binding embeds its wasm, but still names Node's modules, which users' bundlers would chase. */
const detachZstdFromNode: Plugin = {
  name: 'detach-zstd-from-node',
  transform: {
    filter: { id: /zstd-codec-binding-wasm\.js$/ },
    handler: (code) =>
      code.replaceAll(/require\(["'](?:fs|path)["']\)|\b__(?:dir|file)name\b/g, '""'),
  },
};

export default defineConfig([
  {
    input: { ...ENTRY_POINTS, ...PROGRAMS },
    external: /^node:/,
    platform: 'neutral',
    resolve: { mainFields: ['module', 'main'] },
    plugins: [detachZstdFromNode],
    output: { dir: 'dist', cleanDir: true },
  },
  {
    input: ENTRY_POINTS,
    external: /^node:/,
    plugins: [dts({ emitDtsOnly: true, eager: true, tsconfig: 'tsconfig.source.json' })],
    output: { dir: 'dist' },
  },
]);
