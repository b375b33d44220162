import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import manifest from '../../package.json' with { type: 'json' };

export const REPOSITORY = fileURLToPath(new URL('../..', import.meta.url));
export const TARBALL = `offshoot-${manifest.version}.tgz`;

/** The entry points of the design, which the package must have whatever its manifest says. */
export const ENTRY_POINTS = [
  '',
  '/turns',
  '/tcow',
  '/trivialfs',
  '/agentfs',
  '/orbital',
  '/opfs',
  '/node',
  '/edge',
  '/just-bash',
  '/testing',
].map((path) => `offshoot${path}`);

/** What app/example.js gives on its first run in a workspace. */
export const OUTCOME = {
  contexts: 2,
  plan: 'Pin the dependency',
  history: ['Why does it fail?'],
  theme: 'dark',
  compression: 'zstd',
  handle: 'Rewrite the import',
  image: 'TCOW',
};

/** A path in the folder that install.ts fills. The projects are `tarball` and `git`. */
export const at = (...path: string[]) => join(process.env.OFFSHOOT_PACKAGE_CHECK!, ...path);

/** Runs a program as a user would, without what `npm run` adds to the environment. */
export async function run(cwd: string, program: string, ...args: string[]) {
  const ours =
    /^(?:npm_(?!config_)|npm_config_(?:local_prefix|omit_lockfile)|INIT_CWD|NODE_OPTIONS|GIT_(?:DIR|INDEX|WORK))/;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !ours.test(name)));
  return (await promisify(execFile)(program, args, { cwd, env, maxBuffer: Infinity })).stdout;
}
