// npm runs this to pack the package, and to install it from git or a folder. All of these need a build.
import { spawnSync } from 'node:child_process';
import { realpathSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = realpathSync(fileURLToPath(new URL('..', import.meta.url)));
const { INIT_CWD = '.', npm_command: command } = process.env;

// It also runs it after installing this checkout's own dependencies, which needs none.
const isOwnInstall = (command === 'ci' || command === 'install') && realpathSync(INIT_CWD) === root;

if (!isOwnInstall) {
  // Standard output is left to npm, which prints the tarball's name there.
  const { status } = spawnSync('node scripts/install-packages.js && npm run build', {
    cwd: root,
    stdio: ['ignore', 2, 2],
    shell: true,
  });
  process.exit(status ?? 1);
}
