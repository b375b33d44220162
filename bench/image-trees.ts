import { MemoryFileSystem } from '@offshoot/core/fs/memory-file-system.ts';
import type { FileSystem } from '@offshoot/core/fs/file-system.ts';
import { walk } from '@offshoot/core/fs/walk.ts';

const FILES_PER_FOLDER = 100;

export function pathOf(index: number): string {
  return `/module-${Math.floor(index / FILES_PER_FOLDER)}/file-${index}.ts`;
}

export function writeSmallFiles(files: FileSystem, count: number): void {
  for (let index = 0; index < count; index++) {
    files.writeFile(pathOf(index), `export const value = ${index};\n`, { recursive: true });
  }
}

export function smallFiles(count: number): FileSystem {
  const files = new MemoryFileSystem();
  writeSmallFiles(files, count);
  return files;
}

/** Lists every directory, as `offshoot ls` does. */
export function countFiles(files: FileSystem): number {
  let count = 0;
  for (const { stat } of walk(files)) if (stat.type === 'file') count++;
  return count;
}
