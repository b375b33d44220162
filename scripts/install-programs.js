// The tests check our files against these independent programs.
import { spawnSync } from 'node:child_process';
import { installDebianPackages, isRootOnDebian } from './debian.js';

const PROGRAMS = ['git', 'sqlite3', 'tar', 'zstd'];

const missing = () => PROGRAMS.filter((name) => spawnSync(name, ['--version']).error);

if (missing().length > 0 && isRootOnDebian()) installDebianPackages(...missing());
if (missing().length > 0) {
  console.error(`The tests need these programs: ${missing().join(', ')}. Install them first.`);
  process.exitCode = 1;
}
