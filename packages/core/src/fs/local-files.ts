import { FILE_READS, FILE_WRITES } from './file-calls.ts';
import type { FileSystem } from './file-system.ts';
import { createFiles } from './files-client.ts';
import type { Files } from './files.ts';

type Call = (files: FileSystem, ...args: unknown[]) => unknown;

/** A synchronous `FileSystem` with the API of `node:fs/promises`, for code that expects that. */
export function toFiles(files: FileSystem): Files {
  const over = (table: object) => (name: string, args: unknown[]) =>
    new Promise((resolve) => resolve((table[name as keyof object] as Call)(files, ...args)));
  return createFiles({ read: over(FILE_READS), write: over(FILE_WRITES) });
}
