import { finish } from '@offshoot/core/base/steps.ts';
import { copyTree } from '@offshoot/core/fs/copy.ts';
import type { FileSystem } from '@offshoot/core/fs/file-system.ts';
import { MemoryFileSystem } from '@offshoot/core/fs/memory-file-system.ts';
import {
  applyFileOperation,
  randomFileOperation,
  type FileOperation,
} from '@offshoot/core/testing/random-file-operations.ts';
import type { SeededRandom } from '@offshoot/core/testing/seeded-random.ts';

/** Draws a change that the model accepts, and makes it there. */
export function changeFiles(
  random: SeededRandom,
  model: FileSystem,
  isWanted: (operation: FileOperation) => boolean = () => true,
): FileOperation {
  for (;;) {
    const operation = randomFileOperation(random, model, { maxBytes: 20_000 });
    if (isWanted(operation) && applyFileOperation(model, operation) === 'ok') return operation;
  }
}

export function cloneFiles(files: FileSystem): FileSystem {
  const clone = new MemoryFileSystem(files.capabilities);
  finish(copyTree(files, clone));
  return clone;
}

/** Calls a method by a path of names, such as `kv.set`. */
export function callOn(target: unknown, path: string, args: unknown[]): unknown {
  const [name = '', ...rest] = path.split('.');
  const member = (target as Record<string, unknown>)[name];
  if (rest.length > 0) return callOn(member, rest.join('.'), args);
  return (member as (...given: unknown[]) => unknown).apply(target, args);
}
