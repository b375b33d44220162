import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import type { Page } from '@playwright/test';
import { build, createServer, type InlineConfig } from 'vite';
import webpack from 'webpack';
import { startWithRun } from '../demo/demo-page.ts';
import { expect, test as base } from '../support/fixtures.ts';
import { hostFolder } from '../support/static-host.ts';
import { at, ENTRY_POINTS, OUTCOME } from './projects.ts';

// Each test serves a site of its own.
const test = base.extend({ baseURL: undefined });
test.describe.configure({ mode: 'parallel' });

const vite = (project: string): InlineConfig => ({
  root: at(project),
  configFile: false,
  logLevel: 'error',
});

async function expectExample(page: Page, site: { url: string; close(): Promise<void> }) {
  const outcome = async () => JSON.parse(await page.getByText(/^\{/).innerText());
  try {
    await page.goto(site.url);
    expect(await outcome()).toEqual(OUTCOME);
    await page.reload();
    expect(await outcome()).toEqual({ ...OUTCOME, contexts: 4 });
    expect(await page.evaluate(() => crossOriginIsolated)).toBe(false);
  } finally {
    await site.close();
  }
}

test("the example runs in Vite's development server", async ({ page }) => {
  const server = await createServer({ ...vite('tarball'), server: { host: '127.0.0.1', port: 0 } });
  await server.listen();
  await expectExample(page, { url: server.resolvedUrls!.local[0], close: () => server.close() });
});

for (const [project, format] of [
  ['tarball', undefined],
  ['git', 'es'],
] as const) {
  test(`the example runs in Vite's build under a sub-path, with ${format ?? 'default'} workers`, async ({
    page,
  }) => {
    await build({ ...vite(project), base: './', worker: { format } });
    await expectExample(page, await hostFolder(at(project, 'dist')));
  });
}

test("the example runs in webpack's build, which has no warning", async ({ page }) => {
  const stats: any = await promisify<webpack.Configuration, unknown>(webpack)({
    mode: 'production',
    context: at('tarball'),
    entry: './in-page.js',
    output: { path: at('tarball/webpack') },
    optimization: { minimize: false },
    performance: false,
  });
  expect([...stats.compilation.errors, ...stats.compilation.warnings].map(String)).toEqual([]);
  writeFileSync(at('tarball/webpack/index.html'), '<script defer src="main.js"></script>');
  await expectExample(page, await hostFolder(at('tarball/webpack')));
});

test("Vite's server-side rendering loads every entry point", async () => {
  const server = await createServer({
    ...vite('git'),
    server: { middlewareMode: true, ws: false },
    optimizeDeps: { noDiscovery: true },
  });
  try {
    writeFileSync(
      at('git/render.js'),
      ENTRY_POINTS.map((entry, index) => `export * as e${index} from '${entry}';`).join('\n'),
    );
    expect(Object.keys(await server.ssrLoadModule('/render.js'))).toHaveLength(ENTRY_POINTS.length);
  } finally {
    await server.close();
  }
});

test('offshoot ui serves a demo that works', async ({ page }) => {
  const child = spawn(at('git/node_modules/.bin/offshoot'), ['ui', '--port', '0'], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  try {
    const [line] = await once(createInterface(child.stdout), 'line');
    await startWithRun(page, line.split(' ').at(-1));
  } finally {
    child.kill();
  }
});
