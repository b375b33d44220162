import { describe, test } from 'vitest';
import { MemoryDevice } from '../device/memory-device.ts';
import {
  fileSystemConformance,
  readOnlyFileSystemConformance,
} from '../testing/file-system-conformance.ts';
import { orbitalFormat } from './format.ts';
import { openOrbital } from './index.ts';

describe.each([
  ['main', fileSystemConformance(() => openOrbital(new MemoryDevice()))],
  [
    'a branch, relaxed and with no caches',
    fileSystemConformance(async () => {
      const image = await openOrbital(new MemoryDevice(), { durability: 'relaxed', cacheBytes: 0 });
      return image.createBranch('other');
    }),
  ],
  [
    'a built image, read-only',
    readOnlyFileSystemConformance(async (files) => {
      const device = new MemoryDevice();
      await orbitalFormat.build(device, files, {});
      return orbitalFormat.open(device, { readOnly: true });
    }),
  ],
  [
    'a snapshot',
    readOnlyFileSystemConformance(async (files) => {
      const device = new MemoryDevice();
      await orbitalFormat.build(device, files, { label: 'first' });
      const image = await openOrbital(device);
      image.resetBranch('main');
      return image.history.at(1);
    }),
  ],
])('%s', (_, cases) => {
  for (const { name, run } of cases) test(name, run);
});
