import { writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from '@playwright/test';
import { rolldown, type OutputChunk } from 'rolldown';
import { at } from './projects.ts';

/** Minified and gzipped, without the chunks that load on demand. */
async function downloadBytes(input: string) {
  const { output } = await (
    await rolldown({ input, logLevel: 'silent' })
  ).generate({ minify: true });
  const chunks = new Set<OutputChunk>([output[0]]);
  for (const { imports } of chunks) {
    for (const it of output)
      if (it.type === 'chunk' && imports.includes(it.fileName)) chunks.add(it);
  }
  const bytes = [...chunks].reduce((sum, { code }) => sum + gzipSync(code, { level: 9 }).length, 0);
  console.log(`${test.info().title}: ${bytes} bytes`);
  return bytes;
}

test('the page downloads under 10 KB', async () => {
  writeFileSync(at('tarball/page-side.js'), "export { openWorkspace } from 'offshoot/opfs';");
  expect(await downloadBytes(at('tarball/page-side.js'))).toBeLessThan(10_000);
});

test('the worker downloads under 70 KB', async () => {
  expect(await downloadBytes(at('tarball/node_modules/offshoot/dist/worker.js'))).toBeLessThan(
    70_000,
  );
});
