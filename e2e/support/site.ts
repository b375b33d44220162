import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, preview, type InlineConfig } from 'vite';

export interface Site {
  url: string;
  /** Where its files are. */
  folder: string;
  close(): Promise<void>;
}

/** Makes a production build and serves it on loopback. `viteConfig` is a path in the repository. */
export async function serveProductionBuild(viteConfig: string): Promise<Site> {
  const outDir = await mkdtemp(join(tmpdir(), 'offshoot-site-'));
  const removeBuild = (): Promise<void> => rm(outDir, { recursive: true, force: true });
  const config: InlineConfig = {
    configFile: fileURLToPath(new URL(`../../${viteConfig}`, import.meta.url)),
    logLevel: 'error',
    build: { outDir, emptyOutDir: true },
    preview: { host: '127.0.0.1', port: 0 },
  };
  try {
    await build(config);
    const server = await preview(config);
    const url = server.resolvedUrls?.local[0];
    if (!url) throw new Error('The preview server has no address.');
    return { url, folder: outDir, close: () => server.close().finally(removeBuild) };
  } catch (error) {
    await removeBuild();
    throw error;
  }
}
