// Makes sure that the browser tests and the benchmark have a browser: Chromium, or with the
// argument `firefox`, Firefox.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { findBrowser, findFirefox } from './find-browser.js';

/**
 * @param {string} command
 * @param {string[]} args
 */
function run(command, ...args) {
  console.log(`> ${command} ${args.join(' ')}`);
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  spawnSync(command, args, { stdio: 'inherit', env });
}

// Ubuntu does not count: its package is a snap, which does not start in a container.
function isRootOnDebian() {
  return (
    process.getuid?.() === 0 &&
    existsSync('/etc/os-release') &&
    /^ID="?debian"?$/m.test(readFileSync('/etc/os-release', 'utf8'))
  );
}

/** @param {string} browser */
function installDebianPackage(browser) {
  run('apt-get', 'update');
  run('apt-get', 'install', '--yes', '--no-install-recommends', browser, 'fonts-liberation');
}

function installPlaywrightBrowser() {
  const playwright = createRequire(import.meta.url).resolve('@playwright/test/cli');
  run(process.execPath, playwright, 'install', '--no-shell', 'chromium');
}

function provideChromium() {
  if (!findBrowser() && isRootOnDebian()) installDebianPackage('chromium');
  if (!findBrowser()) installPlaywrightBrowser();
  if (!findBrowser()) {
    throw new Error('No browser could be installed. Set OFFSHOOT_BROWSER to Chromium or Chrome.');
  }
}

function provideFirefox() {
  if (!findFirefox() && isRootOnDebian()) installDebianPackage('firefox-esr');
  if (!findFirefox()) throw new Error('Install Firefox, or set OFFSHOOT_FIREFOX to it.');
}

try {
  if (process.argv[2] === 'firefox') provideFirefox();
  else provideChromium();
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
