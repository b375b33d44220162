import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Plugin } from 'rolldown';

interface Manifest {
  name: string;
  version: string;
  license?: string;
  author?: string | { name: string };
  dependencies?: Record<string, string>;
}

/** Notices for what a package embeds without saying so, and for packages that ship none. */
const SUPPLIED = fileURLToPath(new URL('licences', import.meta.url));

/** These come with their dependencies bundled already, where a bundler cannot see them. */
const PREBUNDLED = ['just-bash'];

/** Only its binary is shipped, so it is no module of any chunk. */
const SQLITE = fileURLToPath(
  new URL('../../node_modules/@sqlite.org/sqlite-wasm', import.meta.url),
);

const read = (...path: string[]): string => readFileSync(join(...path), 'utf8').trim();
const manifestOf = (folder: string): Manifest =>
  JSON.parse(read(folder, 'package.json')) as Manifest;

function licenceTexts(folder: string, name: string): string[] {
  const supplied = join(SUPPLIED, `${name.replace('/', '+')}.txt`);
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && /^(?:licen[cs]e|copying|notice)/i.test(entry.name))
    .map((entry) => read(folder, entry.name))
    .concat(existsSync(supplied) ? [read(supplied)] : []);
}

function noticeOf(folder: string, isCertain: boolean): string {
  const { name, version, license = 'see below' } = manifestOf(folder);
  const texts = licenceTexts(folder, name);
  if (texts.length === 0 && isCertain) {
    throw new Error(`${name} is bundled, and has no licence file. Put its text in ${SUPPLIED}.`);
  }
  return [`${name} ${version} (${license})`, ...texts].join('\n\n');
}

function hiddenDependencies(folder: string): string[] {
  const { name, dependencies = {} } = manifestOf(folder);
  if (!PREBUNDLED.includes(name)) return [];
  return Object.keys(dependencies).flatMap(
    (other) =>
      [join(folder, 'node_modules', other), join(dirname(folder), other)].find(existsSync) ?? [],
  );
}

/** `collect` notes the packages in a build, such as a worker's. `emit` does too, and writes the file. */
export function licences(): { collect: Plugin; emit: Plugin } {
  const folders = new Set([SQLITE]);
  const renderChunk: Plugin['renderChunk'] = (_, { moduleIds }) => {
    for (const id of moduleIds) {
      const [folder] = /^[^\0]*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(id) ?? [];
      if (folder) folders.add(folder);
    }
    return null;
  };
  return {
    collect: { name: 'collect-licences', renderChunk },
    emit: {
      name: 'emit-licences',
      renderChunk,
      generateBundle() {
        const all = new Set([...folders, ...[...folders].flatMap(hiddenDependencies)]);
        const notices = [...all].map((folder) => noticeOf(folder, folders.has(folder))).sort();
        const parts = ['The files in this folder hold code of these libraries.', ...notices];
        const source = `${parts.join(`\n\n${'='.repeat(80)}\n\n`)}\n`;
        this.emitFile({ type: 'asset', fileName: 'THIRD-PARTY-LICENSES.txt', source });
      },
    },
  };
}
