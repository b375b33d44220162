import { readFileSync } from 'node:fs';
import { defineConfig, type Plugin } from 'rolldown';
import { dts } from 'rolldown-plugin-dts';
import { licences } from './scripts/plugins/licences.ts';

const ENTRY_POINTS = {
  index: 'packages/core/src/index.ts',
  turns: 'packages/core/src/turns/index.ts',
  tcow: 'packages/core/src/tcow/index.ts',
  trivialfs: 'packages/core/src/trivialfs/index.ts',
  orbital: 'packages/core/src/orbital/index.ts',
  agentfs: 'packages/core/src/agentfs/index.ts',
  'just-bash': 'packages/core/src/just-bash/index.ts',
  testing: 'packages/core/src/testing/index.ts',
  opfs: 'packages/opfs-adapter/src/index.ts',
  node: 'packages/node-adapter/src/index.ts',
  edge: 'packages/edge-adapter/src/index.ts',
};

const PROGRAMS = {
  'outside-workerd': 'packages/edge-adapter/src/outside-workerd.ts',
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

/** SQLite's binary lies beside the chunks, where Node and users' bundlers find it by its URL. */
const shipSqliteBinary: Plugin = {
  name: 'ship-sqlite-binary',
  transform: {
    filter: { id: /agentfs[\\/]sqlite[\\/]binary\.ts$/ },
    handler: (code) => code.replace(/[./]+node_modules\/[^'"]+\.wasm/, './sqlite3.wasm'),
  },
  generateBundle() {
    const source = readFileSync('node_modules/@sqlite.org/sqlite-wasm/dist/sqlite3.wasm');
    this.emitFile({ type: 'asset', fileName: 'sqlite3.wasm', source });
  },
};

/** `ws` is CommonJS, and a module has no `require`. Its two optional addons are tried in a `try`. */
const bundleWs: Plugin = {
  name: 'bundle-ws',
  transform: {
    filter: { id: /node_modules[\\/]ws[\\/]lib[\\/]/ },
    handler: (code) =>
      code
        .replaceAll(
          /require\('(?:bufferutil|utf-8-validate)'\)/g,
          '(() => { throw new Error(); })()',
        )
        .replaceAll(/require\(('\w+')\)/g, 'process.getBuiltinModule($1)'),
  },
};

/** Node cannot import `cloudflare:workers`, so it gets a copy of that entry point with a stand-in. */
const edgeInNode: Plugin = {
  name: 'edge-in-node',
  generateBundle(_, bundle) {
    const edge = bundle['edge.js'];
    if (edge?.type !== 'chunk') return this.error('The build has no edge.js.');
    const source = edge.code.replace('from "cloudflare:workers"', 'from "./outside-workerd.js"');
    this.emitFile({ type: 'asset', fileName: 'edge-in-node.js', source });
  },
};

export default defineConfig([
  {
    input: { ...ENTRY_POINTS, ...PROGRAMS },
    external: /^(?:node|cloudflare):/,
    platform: 'neutral',
    resolve: { mainFields: ['module', 'main'] },
    plugins: [bundleWs, detachZstdFromNode, shipSqliteBinary, edgeInNode, licences().emit],
    output: { dir: 'dist', cleanDir: true },
  },
  {
    input: ENTRY_POINTS,
    external: [/^(?:node|cloudflare):/, 'just-bash'],
    plugins: [dts({ emitDtsOnly: true, eager: true, tsconfig: 'tsconfig.build.json' })],
    // The types name `AsyncDisposable`, which no `target` includes yet.
    output: { dir: 'dist', banner: '/// <reference lib="esnext.disposable" />' },
  },
]);
