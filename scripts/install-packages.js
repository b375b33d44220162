// Installs the dependencies unless those of the lock file are there, so that one command is enough.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** @typedef {Record<string, { version?: string, optional?: boolean }>} Packages */

const root = new URL('..', import.meta.url);

/**
 * @param {string} path
 * @returns {Packages}
 */
function packagesOf(path) {
  const file = new URL(path, root);
  if (!existsSync(file)) return {};
  /** @type {unknown} */
  const lock = JSON.parse(readFileSync(file, 'utf8'));
  return /** @type {{ packages: Packages }} */ (lock).packages;
}

const installed = packagesOf('node_modules/.package-lock.json');
const isComplete = Object.entries(packagesOf('package-lock.json')).every(
  ([path, { version, optional }]) =>
    path === '' || optional || (path in installed && installed[path]?.version === version),
);

if (!isComplete) {
  // No dependency needs its install script, and just-bash's optional ones would compile for minutes.
  // Through a shell, because npm is a batch file on Windows.
  const { status } = spawnSync('npm ci --include=dev --ignore-scripts', {
    cwd: fileURLToPath(root),
    stdio: 'inherit',
    shell: true,
  });
  process.exit(status ?? 1);
}
