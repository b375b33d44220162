import { mkdtempSync } from 'node:fs';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium, type BrowserContext } from '@playwright/test';
import { findBrowser } from '../../scripts/find-browser.js';

/** A fresh browser profile on disk. A private one would keep OPFS in memory. */
export class Profile {
  readonly #folder: string;
  #context: BrowserContext | undefined;

  constructor(parentFolder = tmpdir()) {
    this.#folder = mkdtempSync(join(parentFolder, 'offshoot-profile-'));
  }

  /** Starts the browser on this profile, after quitting it if it runs. */
  async launch({
    blockSiteData = false,
    blockServiceWorkers = false,
  } = {}): Promise<BrowserContext> {
    await this.#context?.close();
    if (blockSiteData) await this.#blockSiteData();
    const executablePath = findBrowser();
    if (!executablePath)
      throw new Error('There is no browser: run node scripts/install-browser.js');
    this.#context = await chromium.launchPersistentContext(this.#folder, {
      executablePath,
      serviceWorkers: blockServiceWorkers ? 'block' : 'allow',
      args: ['--disable-gpu', '--disable-quic'],
    });
    return this.#context;
  }

  async remove(): Promise<void> {
    await this.#context?.close();
    await rm(this.#folder, { recursive: true, force: true, maxRetries: 5 });
  }

  /** The setting "Don't allow sites to save data", which takes OPFS and IndexedDB away. */
  async #blockSiteData(): Promise<void> {
    const preferences = { profile: { default_content_setting_values: { cookies: 2 } } };
    await mkdir(join(this.#folder, 'Default'), { recursive: true });
    await writeFile(join(this.#folder, 'Default', 'Preferences'), JSON.stringify(preferences));
  }
}
