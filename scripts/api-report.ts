// Compares the public API in the built declarations with api-report.txt, or with --update rewrites it.
// An argument names an installed copy of the package to read instead of this one.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { createPatch } from 'diff';
import { describeApi } from './describe-api.ts';

const root = fileURLToPath(new URL('..', import.meta.url));
const file = join(root, 'api-report.txt');
const { values, positionals } = parseArgs({
  options: { update: { type: 'boolean' } },
  allowPositionals: true,
});
const report = describeApi(positionals[0] ?? root);

if (values.update) {
  writeFileSync(file, report);
} else if (readFileSync(file, 'utf8') !== report) {
  console.error(createPatch('api-report.txt', readFileSync(file, 'utf8'), report));
  console.error('The public API has changed. If that is meant, run `npm run api-report`.');
  process.exitCode = 1;
}
