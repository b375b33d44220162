import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { at, REPOSITORY, run, TARBALL } from './projects.ts';

async function installInto(project: string, source: string) {
  mkdirSync(at(project));
  await run(at(project), 'npm', 'init', '--yes');
  await run(at(project), 'npm', 'pkg', 'set', 'type=module');
  await run(at(project), 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', source);
  cpSync(join(REPOSITORY, 'e2e/package/app'), at(project), { recursive: true });
}

async function fromTarball() {
  await run(REPOSITORY, 'npm', 'pack', '--pack-destination', at());
  await installInto('tarball', at(TARBALL));
}

/** From a new repository of the working tree, so that what is not yet committed is checked too. */
async function fromGit() {
  const git = (...args: string[]) =>
    run(REPOSITORY, 'git', `--git-dir=${at('source.git')}`, ...args);
  await git('init', '--bare');
  await git('--work-tree=.', 'add', '--all');
  const settings = ['user.name=check', 'user.email=check@example.com', 'commit.gpgsign=false'];
  await git(...settings.flatMap((it) => ['-c', it]), '--work-tree=.', 'commit', '-qm', 'Check');
  await installInto('git', `git+${pathToFileURL(at('source.git'))}`);
}

/** Installs the package both ways, in empty folders outside the repository. */
export default async function install() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'offshoot-package-')));
  process.env.OFFSHOOT_PACKAGE_CHECK = folder;
  const remove = () => rmSync(folder, { recursive: true, force: true });
  const outcomes = await Promise.allSettled([fromTarball(), fromGit()]);
  const failure = outcomes.find((outcome) => outcome.status === 'rejected');
  if (!failure) return remove;
  remove();
  throw failure.reason;
}
