import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkPackage, createPackageFromTarballData } from '@arethetypeswrong/core';
import { expect, test } from '@playwright/test';
import ts from 'typescript';
import { at, ENTRY_POINTS, REPOSITORY, run, TARBALL } from './projects.ts';

/** The errors in the project's files and in the package's, which `skipLibCheck` would hide. */
function errorsOf(entries: string[], options: object, extraFiles: string[] = []) {
  const imports = at('tarball', `entries-${entries.length}.ts`);
  writeFileSync(
    imports,
    entries.map((entry, index) => `export * as e${index} from '${entry}';`).join('\n'),
  );
  const settings = ts.convertCompilerOptionsFromJson(
    { strict: true, target: 'es2022', ...options },
    REPOSITORY,
  );
  const program = ts.createProgram(
    [imports, at('tarball/typed.ts'), ...extraFiles],
    settings.options,
  );
  return program
    .getSourceFiles()
    .filter((file) => file.fileName.includes('/tarball/'))
    .flatMap((file) => program.getSemanticDiagnostics(file))
    .map(
      (error) =>
        `${error.file?.fileName}: ${ts.flattenDiagnosticMessageText(error.messageText, '\n')}`,
    );
}

test("a browser app gets the types without Node's, and without a setting for `await using`", () => {
  const portable = ENTRY_POINTS.filter((entry) => !/node|edge|just-bash/.test(entry));
  expect(errorsOf(portable, { module: 'preserve', types: [] })).toEqual([]);
});

test("every entry point has its types under Node's resolution", () => {
  const options = {
    module: 'nodenext',
    types: ['node'],
    typeRoots: [join(REPOSITORY, 'node_modules/@types')],
    paths: { 'just-bash': [join(REPOSITORY, 'node_modules/just-bash/dist/index.d.ts')] },
  };
  const cloudflare = join(REPOSITORY, 'packages/edge-adapter/src/cloudflare-workers.d.ts');
  expect(errorsOf(ENTRY_POINTS, options, [cloudflare])).toEqual([]);
});

test('Are The Types Wrong finds nothing, for a package of ES modules', async () => {
  const result = await checkPackage(
    createPackageFromTarballData(new Uint8Array(readFileSync(at(TARBALL)))),
  );
  if (!result.types) throw new Error('The package has no types.');
  expect(Object.keys(result.entrypoints).length).toBeGreaterThanOrEqual(ENTRY_POINTS.length);
  // Its `esm-only` profile.
  const ignored = ['node10', 'node16-cjs'];
  expect(
    result.problems.filter(
      (it) => !('resolutionKind' in it && ignored.includes(it.resolutionKind)),
    ),
  ).toEqual([]);
});

test('the public API is that of api-report.txt', async () => {
  await run(
    REPOSITORY,
    'node',
    '--import=tsx',
    'scripts/api-report.ts',
    at('tarball/node_modules/offshoot'),
  );
});
