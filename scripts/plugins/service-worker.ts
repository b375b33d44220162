import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { transformWithOxc, type Plugin } from 'vite';

/** Writes `service-worker.js` from `source`, with the list of the files that the build made. */
export function serviceWorker(source: string): Plugin {
  return {
    name: 'service-worker',
    apply: 'build',
    enforce: 'post',
    async generateBundle(_, bundle) {
      const files = Object.keys(bundle)
        .filter((name) => name.startsWith('assets/'))
        .sort();
      const page = bundle['index.html'];
      if (page?.type !== 'asset') this.error('The build has no index.html.');
      const version = createHash('sha256').update(files.join()).update(page.source).digest('hex');
      const { code } = await transformWithOxc(readFileSync(source, 'utf8'), source);
      // A classic script, since Firefox is late to run modules as service workers.
      const script = code.replace(/^export \{\};$/m, '');
      this.emitFile({
        type: 'asset',
        fileName: 'service-worker.js',
        source: `const SITE = ${JSON.stringify({ version, files })};\n${script}`,
      });
    },
  };
}
