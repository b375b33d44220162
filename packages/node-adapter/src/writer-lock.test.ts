import { readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openDevice } from './file-device.ts';
import { openVolume } from './folder-volume.ts';
import { runChild } from './test-support/child-process.ts';
import { scratchFolder } from './test-support/scratch-folder.ts';

test('a second writer is refused by any path, until the first closes', async () => {
  const [path, link] = [scratchFolder(), join(scratchFolder(), 'link')];
  symlinkSync(path, link, 'junction');
  const first = await openVolume(path);
  for (const other of [path, link]) {
    await expect(openVolume(other)).rejects.toMatchObject({ code: 'ELOCKED' });
  }
  await first.close();
  await (await openVolume(link)).close();
});

test('readers neither take the lock nor wait for it', async () => {
  const path = scratchFolder();
  const volumes = [];
  for (const readOnly of [true, false, true]) volumes.push(await openVolume(path, { readOnly }));
  for (const volume of volumes) await volume.close();
});

test('a file has one writer too', async () => {
  const path = join(scratchFolder(), 'file');
  const first = await openDevice(path, { create: true });
  await expect(openDevice(path)).rejects.toMatchObject({ code: 'ELOCKED' });
  first.close();
  (await openDevice(path)).close();
});

test('a process killed with SIGKILL leaves neither a lock nor a lock file', async () => {
  const path = scratchFolder();
  const child = runChild(
    'folder-volume.ts',
    `await adapter.openVolume(${JSON.stringify(path)});
     console.log('locked');
     setInterval(() => {}, 1000);`,
  );
  await child.waitForLines(1);
  await expect(openVolume(path)).rejects.toMatchObject({ code: 'ELOCKED' });
  await child.kill();
  await (await openVolume(path)).close();
  expect(readdirSync(path)).toEqual([]);
});

test('the lock does not keep a process alive', async () => {
  const code = `await adapter.openVolume(${JSON.stringify(scratchFolder())});`;
  expect(await runChild('folder-volume.ts', code).exited).toEqual([0, null]);
});
