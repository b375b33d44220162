import { describe, test } from 'vitest';
import { MemoryDevice } from '../device/memory-device.ts';
import { fileSystemConformance, readOnlyFileSystemConformance } from '../testing/index.ts';
import { createTcow } from './index.ts';
import { openWithBudget } from './open.ts';

async function spilling() {
  const device = new MemoryDevice();
  await createTcow(device);
  return openWithBudget(device, {}, 16);
}

const built = (from) => createTcow(new MemoryDevice(), { from });

describe.each([
  ['the writable layer', fileSystemConformance(() => createTcow(new MemoryDevice()))],
  ['the writable layer, spilling to the device', fileSystemConformance(spilling)],
  ['a stored layer', readOnlyFileSystemConformance(built)],
  [
    'an earlier version',
    readOnlyFileSystemConformance(async (from) => (await built(from)).history.at(0)),
  ],
])('%s', (_, cases) => {
  for (const { name, run } of cases) test(name, run);
});
