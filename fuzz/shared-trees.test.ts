import { openAgentFs, openOverlay } from '@offshoot/core/agentfs/index.ts';
import { MemoryDevice } from '@offshoot/core/device/memory-device.ts';
import { toFiles } from '@offshoot/core/fs/local-files.ts';
import { walk } from '@offshoot/core/fs/walk.ts';
import { openOrbital } from '@offshoot/core/orbital/index.ts';
import { createTcow } from '@offshoot/core/tcow/index.ts';
import { expect, test } from 'vitest';

const failsWith = (code: string) => expect.objectContaining({ code });

/** `/top` stands for 100^6 directories, which all belong to user 7. */
async function blownUp() {
  const image = await openOrbital(new MemoryDevice(), { user: { uid: 7, gid: 7 } });
  image.mkdir('/top');
  for (let level = 0; level < 6; level++) {
    const root = image.seal();
    image.batch(() => {
      for (let at = 0; at < 100; at++) image.graft(`/top/d${at}`, root, '/top');
    });
  }
  return image;
}

test('no TCOW image is built of a tree that sharing blows up', async () => {
  const device = new MemoryDevice();
  await expect(createTcow(device, { from: await blownUp() })).rejects.toEqual(failsWith('ELIMIT'));
  expect(device.size).toBe(0);
});

test('cp refuses such a tree, and copies a small part of it', async () => {
  const image = await blownUp();
  const cp = (from: string) => toFiles(image).cp(from, '/copy', { recursive: true });
  await expect(cp('/top')).rejects.toEqual(failsWith('ELIMIT'));
  expect(image.readdir('/')).toEqual(['top']);
  await cp('/top/d1/d1/d1/d1/d1');
  expect(image.readdir('/copy')).toHaveLength(100);
});

test('an overlay on such a tree is browsed, but not walked', async () => {
  const overlay = openOverlay(await blownUp(), await openAgentFs(new MemoryDevice()));
  expect(overlay.readdir('/top/d1/d2')).toHaveLength(100);
  expect(() => [...walk(overlay)]).toThrow(failsWith('ELIMIT'));
});

test('a user who is not root removes such a tree, unless one copy of a directory forbids it', async () => {
  const image = await blownUp();
  image.chmod('/top/d50', 0o555);
  expect(() => image.rm('/top', { recursive: true })).toThrow(failsWith('EACCES'));
  image.chmod('/top/d50', 0o755);
  image.rm('/top', { recursive: true });
  expect(image.readdir('/')).toEqual([]);
});
