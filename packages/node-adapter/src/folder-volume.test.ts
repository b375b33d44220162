import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readRange } from '@offshoot/core/device/device.ts';
import {
  deviceConformance,
  readOnlyDeviceConformance,
  volumeConformance,
} from '@offshoot/core/testing/index.ts';
import { describe, expect, test } from 'vitest';
import { openDevice } from './file-device.ts';
import { openVolume } from './folder-volume.ts';
import { fromSystemError } from './system-error.ts';
import { scratchFolder } from './test-support/scratch-folder.ts';

function fileHolding(content: Uint8Array | string) {
  const path = join(scratchFolder(), 'file');
  writeFileSync(path, content);
  return path;
}

describe.each([
  [
    'a folder',
    volumeConformance(() => {
      const path = scratchFolder();
      return (options) => openVolume(path, options);
    }),
  ],
  ['a file', deviceConformance(() => openDevice(join(scratchFolder(), 'a'), { create: true }))],
  [
    'a read-only file',
    readOnlyDeviceConformance((content) => openDevice(fileHolding(content), { readOnly: true })),
  ],
])('%s', (_, cases) => {
  for (const { name, run } of cases) test(name, run);
});

test('devices are plain files, in a folder that is made with its parents', async () => {
  const path = join(scratchFolder(), 'a', 'b');
  const volume = await openVolume(path);
  (await volume.open('c/d', { create: true })).write(Buffer.from('text'), 0);
  await volume.close();
  expect(readFileSync(join(path, 'c', 'd'), 'utf8')).toBe('text');
});

test('a reader sees the file grow', async () => {
  const path = fileHolding('ab');
  const device = await openDevice(path, { readOnly: true });
  expect(device.size).toBe(2);
  appendFileSync(path, 'cd');
  expect(Buffer.from(readRange(device, 0, 9)).toString()).toBe('abcd');
  device.close();
});

test('positions past 4 GiB work', async () => {
  const device = await openDevice(fileHolding(''));
  device.write(Uint8Array.of(7), 2 ** 32 + 5);
  expect([...readRange(device, 2 ** 32 + 4, 9)]).toEqual([0, 7]);
  device.close();
});

test('what is missing or of the wrong kind is refused, and nothing is created', async () => {
  const missing = join(scratchFolder(), 'missing');
  for (const [call, code] of [
    [() => openVolume(missing, { readOnly: true }), 'ENOENT'],
    [() => openVolume(missing, { create: false }), 'ENOENT'],
    [() => openVolume(fileHolding('')), 'EFORMAT'],
    [() => openVolume(''), 'EINVAL'],
    [() => openVolume(7 as any), 'EINVAL'],
    [() => openDevice(missing), 'ENOENT'],
    [() => openDevice(missing, { readOnly: true, create: true }), 'EROFS'],
    [() => openDevice(scratchFolder(), { readOnly: true }), 'ENOENT'],
  ] as const) {
    await expect(call()).rejects.toMatchObject({ name: 'OffshootError', code });
  }
  expect(existsSync(missing)).toBe(false);
});

test.each([
  ['EDQUOT', 'ENOSPC'],
  ['EPERM', 'EACCES'],
  ['EMFILE', 'EIO'],
])('errno %s becomes %s, and stays as the cause', (errno, code) => {
  const cause = Object.assign(new Error(errno), { code: errno });
  expect(fromSystemError(cause, 'write a')).toMatchObject({ code, cause });
});
