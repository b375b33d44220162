import { mkdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Profile } from '../e2e/support/profile.ts';
import { serveProductionBuild, type Site } from '../e2e/support/site.ts';
import type { Result } from './result.ts';

/** In the repository, because the system's temporary folder may be in memory, where flushes are free. */
const PROFILES = fileURLToPath(new URL('../build/bench', import.meta.url));

/** Runs rows on a production build, each in a new browser with a new profile on disk. */
export class BrowserRunner {
  /** Known once a row has run. */
  version: string | undefined;
  #site: Site | undefined;

  async run(file: string): Promise<Result[]> {
    this.#site ??= await serveProductionBuild('bench/site/vite.config.ts');
    mkdirSync(PROFILES, { recursive: true });
    const profile = new Profile(PROFILES);
    try {
      const context = await profile.launch();
      this.version = context.browser()?.version();
      const page = context.pages()[0] ?? (await context.newPage());
      await page.goto(this.#site.url);
      return await page.evaluate((file) => runRow(file), file);
    } finally {
      await profile.remove();
    }
  }

  async close(): Promise<void> {
    await this.#site?.close();
  }
}
