import { describe, expect, test } from 'vitest';
import { MemoryDevice } from '../device/memory-device.ts';
import { MemoryFileSystem } from '../fs/memory-file-system.ts';
import { buildTrivialFs, openTrivialFs } from '../trivialfs/index.ts';
import { fileSystemConformance, readOnlyFileSystemConformance } from './index.ts';

const LACKS = ['symlinks', 'hardLinks', 'specialFiles', 'modes', 'owners', 'times', 'byteNames'];
const plain = { ...Object.fromEntries(LACKS.map((name) => [name, false])), implicitParents: true };

const trivialFs = (readOnly: boolean) =>
  readOnlyFileSystemConformance(async (files) => {
    const device = new MemoryDevice();
    await buildTrivialFs(device, files);
    return openTrivialFs(device, { readOnly });
  });

describe.each([
  ['MemoryFileSystem', fileSystemConformance(() => new MemoryFileSystem())],
  ['one with few capabilities', fileSystemConformance(() => new MemoryFileSystem(plain))],
  ['TrivialFS', trivialFs(false)],
  ['read-only TrivialFS', trivialFs(true)],
])('%s', (_, cases) => {
  for (const { name, run } of cases) test(name, run);
});

test.each<[string, (files: any) => object]>([
  ['cut off and grown again', () => ({ truncate() {} })],
  [
    'order of their bytes',
    (files) => ({
      readdir: (path) =>
        files
          .list(path)
          .map((e) => e.name)
          .sort(),
    }),
  ],
  ['a batch that throws', () => ({ batch: (work) => work() })],
  ['hard links share', (files) => ({ link: (a, b) => files.writeFile(b, files.readFile(a)) })],
  ['random calls', (files) => ({ rmdir: (path) => files.rm(path, { recursive: true }) })],
])('the suite fails files that break "%s"', async (part, fault) => {
  const cases = fileSystemConformance(() => {
    const files = new MemoryFileSystem();
    return Object.assign(files, fault(files));
  });
  await expect(cases.find(({ name }) => name.includes(part))!.run()).rejects.toThrow('Expected');
});
