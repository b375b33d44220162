// Makes sure that the browser tests and the benchmark have a browser: Chromium, or with the
// argument `firefox`, Firefox.
import { createRequire } from 'node:module';
import { installDebianPackages, isRootOnDebian, run } from './debian.js';
import { findBrowser, findFirefox } from './find-browser.js';

function installPlaywrightBrowser() {
  const playwright = createRequire(import.meta.url).resolve('@playwright/test/cli');
  run(process.execPath, playwright, 'install', '--no-shell', 'chromium');
}

function provideChromium() {
  if (!findBrowser() && isRootOnDebian()) installDebianPackages('chromium', 'fonts-liberation');
  if (!findBrowser()) installPlaywrightBrowser();
  if (!findBrowser()) {
    throw new Error('No browser could be installed. Set OFFSHOOT_BROWSER to Chromium or Chrome.');
  }
}

function provideFirefox() {
  if (!findFirefox() && isRootOnDebian()) installDebianPackages('firefox-esr', 'fonts-liberation');
  if (!findFirefox()) throw new Error('Install Firefox, or set OFFSHOOT_FIREFOX to it.');
}

try {
  if (process.argv[2] === 'firefox') provideFirefox();
  else provideChromium();
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
