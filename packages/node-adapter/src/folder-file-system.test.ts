import * as fs from 'node:fs';
import { join } from 'node:path';
import { MIB } from '@offshoot/core/base/limits.ts';
import { finish } from '@offshoot/core/base/steps.ts';
import { copyTree } from '@offshoot/core/fs/copy.ts';
import { MemoryFileSystem } from '@offshoot/core/fs/memory-file-system.ts';
import { expectSameTree, fileSystemConformance } from '@offshoot/core/testing/index.ts';
import {
  applyFileOperation,
  randomFileOperation,
} from '@offshoot/core/testing/random-file-operations.ts';
import { SeededRandom } from '@offshoot/core/testing/seeded-random.ts';
import { beforeAll, describe, expect, test } from 'vitest';
import { openFolder } from './folder-file-system.ts';
import { bareNodeFs } from './test-support/bare-node-fs.ts';
import { scratchFolder } from './test-support/scratch-folder.ts';

const writesInPlace = true;

beforeAll(() => {
  const old = process.umask(0o022);
  return () => process.umask(old);
});

describe('openFolder', () => {
  const cases = fileSystemConformance(() => openFolder(scratchFolder()), { writesInPlace });
  for (const { name, run } of cases) test(name, run);
});

// Other systems give other codes, such as EPERM for unlinking a directory.
describe.runIf(process.platform === 'linux')('node:fs itself', () => {
  const cases = fileSystemConformance(() => bareNodeFs(scratchFolder()), { writesInPlace });
  // It has no root to stay within, so these would leave the scratch folder.
  for (const { name, run } of cases) if (!/above the root|random calls/.test(name)) test(name, run);

  test.each([1, 2, 3, 4])('answers random calls as the model does, seed %i', (seed) => {
    const [random, real] = [new SeededRandom(seed), bareNodeFs(scratchFolder())];
    const model = new MemoryFileSystem({ ...real.capabilities, owners: false });
    let succeeded = 0;
    for (let step = 0; step < 600; step++) {
      const operation = randomFileOperation(random, model, { inwardLinks: true });
      const [ours, theirs] = [model, real].map((files) => applyFileOperation(files, operation));
      expect(ours, JSON.stringify(operation).slice(0, 200)).toBe(theirs);
      if (ours === 'ok') succeeded++;
    }
    expectSameTree(real, model);
    expect(succeeded).toBeGreaterThan(250);
  });
});

test('no symlink leads out of the folder', async () => {
  const outer = scratchFolder();
  fs.writeFileSync(join(outer, 'outside'), 'kept');
  const files = await openFolder(join(outer, 'inner'), { create: true });
  files.symlink('..', '/up');
  files.symlink(outer, '/absolute');
  files.symlink('../outside', '/file');
  expect(() => files.readFile('/absolute/outside')).toThrow('ENOENT');
  expect(() => files.chmod('/file', 0)).toThrow('ENOENT');
  files.writeFile('/up/../outside', 'inside');
  files.appendFile('/file', '!');
  files.rm('/absolute', { recursive: true });
  expect(fs.readFileSync(join(outer, 'outside'), 'utf8')).toBe('kept');
  expect(fs.readFileSync(join(outer, 'inner/outside'), 'utf8')).toBe('inside!');
});

test('a copy to disk keeps times, skips a name that is too long, and leaves no half file', async () => {
  const source = new MemoryFileSystem();
  source.writeFile('/large', new Uint8Array(3 * MIB).fill(1), { mode: 0o444, mtimeMs: -5000 });
  source.writeFile(`/${'n'.repeat(300)}/below`, '', { recursive: true });
  source.writeFile('/small', 'x', { mtimeMs: 1_700_000_000_123 });
  const files = await openFolder(scratchFolder());
  const cancelled = copyTree(source, files);
  while (!files.exists('/large')) cancelled.next();
  cancelled.return(undefined as never);
  expect(files.readdir('/')).toEqual([]);
  expect(finish(copyTree(source, files)).losses).toMatchObject([{ kind: 'skipped' }]);
  expect(files.list('/')).toMatchObject([
    { size: 3 * MIB, mode: 0o444, mtimeMs: -5000 },
    { mtimeMs: 1_700_000_000_123 },
  ]);
});

test('a missing folder is not made, and a read-only one is not written', async () => {
  const folder = scratchFolder();
  await expect(openFolder(join(folder, 'missing'))).rejects.toMatchObject({ code: 'ENOENT' });
  const files = await openFolder(folder, { readOnly: true });
  expect(() => files.writeFile('/a', '')).toThrow('EROFS');
  expect(fs.readdirSync(folder)).toEqual([]);
});
