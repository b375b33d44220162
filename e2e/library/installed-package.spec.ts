import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build, createServer, preview, type InlineConfig } from 'vite';
import { expect, test } from '../support/fixtures.ts';

const PAGE = `<!doctype html>
<script type="module">
  import { createImage, openWorkspace } from 'offshoot/opfs';
  const workspace = await openWorkspace('agent');
  const chat = await workspace.createContext();
  await chat.append('Hello '.repeat(1000));
  const { contexts, compression } = await workspace.info();
  const image = await createImage('image ' + contexts, { format: 'agentfs' });
  await image.kv.set('text', 'contexts: ' + contexts + ', compression: ' + compression);
  document.body.textContent = await image.kv.get('text');
</script>`;

const ADDRESS = { host: '127.0.0.1', port: 0 };

const SERVERS = {
  'the development server': async (config: InlineConfig) =>
    (await createServer({ ...config, server: ADDRESS })).listen(),
  'a production build': async (config: InlineConfig) => {
    await build(config);
    return preview({ ...config, preview: ADDRESS });
  },
};

/** An app outside the repository, with no configuration. It needs `npm run build` to have run. */
function createApp() {
  const root = mkdtempSync(join(tmpdir(), 'offshoot-app-'));
  for (const name of ['package.json', 'dist']) {
    const built = new URL(`../../${name}`, import.meta.url);
    cpSync(built, join(root, 'node_modules/offshoot', name), { recursive: true });
  }
  writeFileSync(join(root, 'package.json'), '{ "type": "module" }');
  writeFileSync(join(root, 'index.html'), PAGE);
  return root;
}

for (const [name, serve] of Object.entries(SERVERS)) {
  test(`the installed package finds its worker, compressor and SQLite in ${name}`, async ({
    page,
  }) => {
    const root = createApp();
    const server = await serve({ root, base: '/app/', configFile: false, logLevel: 'error' });
    try {
      await page.goto(server.resolvedUrls!.local[0]!);
      await expect(page.locator('body')).toHaveText('contexts: 1, compression: zstd');
      await page.reload();
      await expect(page.locator('body')).toHaveText('contexts: 2, compression: zstd');
    } finally {
      await server.close();
      rmSync(root, { recursive: true, force: true });
    }
  });
}
