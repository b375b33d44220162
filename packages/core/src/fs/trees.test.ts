import { expect, test } from 'vitest';
import { MemoryDevice } from '../device/memory-device.ts';
import { MemoryFileSystem } from './memory-file-system.ts';
import { inspect } from '../inspect/inspect.ts';
import { copyFiles, diffFiles, mergeFiles, toTarStream } from './trees.ts';

test('a tree goes through a tar, branches, and merges unless there is a conflict', async () => {
  const [first, ours, theirs] = [
    new MemoryFileSystem(),
    new MemoryFileSystem(),
    new MemoryFileSystem(),
  ];
  first.writeFile('/src/a', 'one', { recursive: true });
  const tar = await new Response(toTarStream(first)).arrayBuffer();
  const base = await inspect(new MemoryDevice(new Uint8Array(tar)));
  await expect(copyFiles(base, ours, { signal: AbortSignal.abort() })).rejects.toThrow('cancelled');
  for (const branch of [ours, theirs]) await copyFiles(base, branch);
  theirs.writeFile('/b', 'new');
  theirs.writeFile('/src/a', 'theirs');
  ours.writeFile('/src/a', 'ours');
  expect(mergeFiles(base, ours, theirs)).toMatchObject({
    applied: false,
    conflicts: [{ path: '/src/a' }],
  });
  ours.writeFile('/src/a', 'one');
  expect(mergeFiles(base, ours, theirs, { dryRun: true }).changes).toHaveLength(2);
  expect(await diffFiles(base, ours)).toEqual([]);
  expect(mergeFiles(base, ours, theirs).applied).toBe(true);
  expect(await diffFiles(ours, theirs)).toEqual([]);
});
