import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@playwright/test';
import { publint } from 'publint';
import { at, REPOSITORY, TARBALL } from './projects.ts';

function filesOf(project: string) {
  const folder = at(project, 'node_modules/offshoot');
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort();
  return new Map(
    names
      .filter((name) => statSync(join(folder, name)).isFile())
      .map((name) => [name, readFileSync(join(folder, name), 'latin1')]),
  );
}

test('the tarball and git install the same files, and no other package', () => {
  const [packed, cloned] = [filesOf('tarball'), filesOf('git')];
  expect([...cloned.keys()]).toEqual([...packed.keys()]);
  expect([...packed.keys()].filter((name) => packed.get(name) !== cloned.get(name))).toEqual([]);
  for (const project of ['tarball', 'git']) {
    const installed = readdirSync(at(project, 'node_modules'));
    expect(installed.filter((name) => !name.startsWith('.'))).toEqual(['offshoot']);
  }
});

test('publint has nothing to say', async () => {
  const tarball = new Uint8Array(readFileSync(at(TARBALL))).buffer;
  expect((await publint({ pack: { tarball }, strict: true })).messages).toEqual([]);
});

test('the licences of the bundled libraries come with it', () => {
  const files = filesOf('tarball');
  const names = ['cbor-x', 'hash-wasm', 'zstd-codec', '@sqlite.org/sqlite-wasm'];
  for (const [folder, own] of [
    ['dist', 'ws'],
    ['dist/demo', 'preact'],
  ]) {
    const text = files.get(join(folder, 'THIRD-PARTY-LICENSES.txt'));
    for (const name of [...names, own])
      expect(text).toMatch(RegExp(`^${name} \\d.*\\n\\n[^=]`, 'm'));
  }
});

test("neither it nor the lock file names the build's folder or a registry", () => {
  const naming = [...filesOf('tarball')].filter(([, text]) =>
    text.includes(join(REPOSITORY, 'packages')),
  );
  expect(naming.map(([name]) => name)).toEqual([]);
  expect(readFileSync(join(REPOSITORY, 'package-lock.json'), 'utf8')).not.toMatch(
    /"resolved": "http/,
  );
});
