import { finish } from '../base/steps.ts';
import { copyTree } from '../fs/copy.ts';
import type { FileSystem } from '../fs/file-system.ts';
import { MemoryFileSystem } from '../fs/memory-file-system.ts';
import { casesOf, type Checks, type ConformanceCase } from './conformance-case.ts';
import { capable } from './file-system-capabilities.ts';
import { overwriting, reading, sampleFiles } from './file-system-reading.ts';
import { undoing, writing } from './file-system-writing.ts';
import { expectSameTree } from './file-tree.ts';
import { applyToBoth, randomFileOperation } from './random-file-operations.ts';
import { SeededRandom } from './seeded-random.ts';

/** It is closed after its case, if it can be. */
type Subject = FileSystem & { close?(): void | Promise<void> };

const modelled: Checks<FileSystem> = {
  'random calls have the same outcomes as on a model'(files) {
    const random = new SeededRandom(1);
    // Whom a new entry belongs to is the platform's choice.
    const model = new MemoryFileSystem({ ...files.capabilities, owners: false });
    for (let step = 1; step <= 300; step++) {
      applyToBoth(model, files, randomFileOperation(random, model));
      if (step % 50 === 0) expectSameTree(files, model);
    }
  },
};

function casesOn(
  checks: Checks<FileSystem>,
  create: () => Subject | Promise<Subject>,
): ConformanceCase[] {
  type Opened = { files: FileSystem; close: () => void | Promise<void> };
  const wrapped: Checks<Opened> = {};
  for (const [name, check] of Object.entries(checks)) wrapped[name] = ({ files }) => check(files);
  return casesOf(wrapped, async () => {
    const files = await create();
    return { files, close: () => files.close?.() };
  });
}

/**
 * The `FileSystem` contract, as far as the subject's capabilities go. `create` makes empty,
 * writable files for each case. Set `writesInPlace` if a batch that throws cannot be undone.
 */
export function fileSystemConformance(
  create: () => Subject | Promise<Subject>,
  { writesInPlace = false }: { writesInPlace?: boolean } = {},
): ConformanceCase[] {
  return [
    ...readOnlyFileSystemConformance(async (sample) => {
      const files = await create();
      finish(copyTree(sample, files));
      return files;
    }),
    ...casesOn({ ...writing, ...capable, ...modelled, ...(!writesInPlace && undoing) }, create),
  ];
}

/**
 * The contract for a format that is built once, and then only read or overwritten in place.
 * `build` makes a subject that holds the given files.
 */
export function readOnlyFileSystemConformance(
  build: (files: FileSystem) => Subject | Promise<Subject>,
): ConformanceCase[] {
  return casesOn({ ...reading, ...overwriting }, () => build(sampleFiles()));
}
