import { mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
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
  async launch(): Promise<BrowserContext> {
    await this.#context?.close();
    const executablePath = findBrowser();
    if (!executablePath)
      throw new Error('There is no browser: run node scripts/install-browser.js');
    this.#context = await chromium.launchPersistentContext(this.#folder, {
      executablePath,
      args: ['--disable-gpu', '--disable-quic'],
    });
    return this.#context;
  }

  async remove(): Promise<void> {
    await this.#context?.close();
    await rm(this.#folder, { recursive: true, force: true, maxRetries: 5 });
  }
}
