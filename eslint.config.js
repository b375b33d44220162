import js from '@eslint/js';
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript';
import { importX } from 'eslint-plugin-import-x';
import { defineConfig, globalIgnores } from 'eslint/config';
import tseslint from 'typescript-eslint';

const TESTS = ['**/*.test.{ts,tsx}', '**/test-support/**', 'e2e/**'];

/** Lowest first. A folder imports from earlier rows only, so no format imports another. */
const LAYERS = [
  ['core/src/base'],
  ['core/src/device', 'core/src/codec'],
  ['core/src/tar'],
  ['core/src/fs'],
  ['turns', 'tcow', 'trivialfs', 'agentfs', 'orbital', 'transcripts'].map((f) => `core/src/${f}`),
  ['core/src/inspect', 'core/src/just-bash', 'core/src/testing'],
  ['core/src/workspace'],
  ['core/src/protocol'],
  ['opfs-adapter', 'node-adapter', 'edge-adapter'],
  ['demo-app'],
];

const zones = LAYERS.flatMap((row, level) =>
  row.map((folder) => ({
    target: `packages/${folder}`,
    from: LAYERS.slice(level)
      .flat()
      .filter((other) => other !== folder)
      .map((other) => `packages/${other}`),
    message: 'Imports run one way: see docs/architecture.md.',
  })),
).filter((zone) => zone.from.length > 0);

export default defineConfig(
  globalIgnores(['**/dist', '**/build', 'test-results', 'playwright-report']),
  js.configs.recommended,
  tseslint.configs.strictTypeChecked,
  {
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts', '.tsx', '.js'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts', '.tsx'] },
      'import-x/resolver-next': [createTypeScriptImportResolver()],
    },
    rules: {
      // The type checker knows each file's globals.
      'no-undef': 'off',
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      // `return voidCall()` ends a branch in one line, and the return types are declared anyway.
      '@typescript-eslint/no-confusing-void-expression': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
    },
  },
  {
    files: ['**/*.{ts,tsx}'],
    ignores: TESTS,
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'import-x/no-restricted-paths': ['error', { zones }],
    },
  },
  {
    files: ['packages/core/src/**'],
    ignores: TESTS,
    rules: {
      'import-x/no-nodejs-modules': 'error',
      'no-restricted-globals': [
        'error',
        ...['Buffer', 'process', 'window', 'document', 'self', 'navigator', 'indexedDB'],
      ],
    },
  },
  {
    files: ['packages/demo-app/**'],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              group: ['@offshoot/*', '**/core/src/**', '**/*-adapter/**'],
              message: 'The demo uses the public API only.',
            },
          ],
        },
      ],
    },
  },
  {
    // Tests need no type annotations, so the rules that demand precise types are off there.
    files: TESTS,
    extends: [tseslint.configs.disableTypeChecked],
    rules: {
      '@typescript-eslint/no-non-null-assertion': 'off',
      '@typescript-eslint/no-explicit-any': 'off',
    },
  },
);
