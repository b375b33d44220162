// TrivialFS writes in place, so a write that is cut off may be torn, but only within its own range.
import { toHex } from '@offshoot/core/base/bytes.ts';
import type { FileSystem } from '@offshoot/core/fs/file-system.ts';
import { MemoryFileSystem } from '@offshoot/core/fs/memory-file-system.ts';
import type { Subject } from '../subject.ts';
import { createImageOn, openImageOn } from './images.ts';

const SIZES = [1, 511, 513, 2000];

function firstFiles(): FileSystem {
  const files = new MemoryFileSystem();
  for (const size of SIZES) files.writeFile(`/${size}`, new Uint8Array(size).fill(size));
  return files;
}

function viewOf(files: FileSystem): string {
  return files
    .readdir('/')
    .map((name) => toHex(files.readFile(name)))
    .join(' ');
}

export const trivialFsSubject: Subject = {
  name: 'trivialfs',
  hasChecksums: () => false,
  createModel() {
    const files = firstFiles();
    return {
      step(random) {
        const size = random.pick(SIZES);
        const at = random.below(size);
        const args = [`/${size}`, random.bytes(1 + random.below(size - at)), at] as const;
        files.write(...args);
        return { call: 'write', args: [...args] };
      },
      view: () => viewOf(files),
    };
  },
  create: (volume) => createImageOn(volume, 'trivialfs', firstFiles()),
  open: (volume) => openImageOn(volume, 'trivialfs', viewOf),
  isTornBetween: (view, before, after) =>
    view.length === before.length &&
    Array.from(view).every((digit, at) => digit === before[at] || digit === after[at]),
};
