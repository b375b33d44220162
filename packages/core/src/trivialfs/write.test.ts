import { expect, test } from 'vitest';
import { toUtf8 } from '../base/bytes.ts';
import { MIB } from '../base/limits.ts';
import { CrashingVolume } from '../testing/crashing-volume.ts';
import { SeededRandom } from '../testing/seeded-random.ts';
import { openTrivialFs } from './index.ts';
import { failure, handMade, openLines, textOf } from './test-support/volumes.ts';

const LINES = ['@1000+4=before', '@1004+12=file', '@1004+12=link', '@1016+10=after', 'END'];

test('random writes change exactly their own bytes, or fail and change none', async () => {
  const random = new SeededRandom(3);
  const device = handMade(LINES);
  const model = Buffer.from(textOf(device), 'latin1');
  const volume = await openTrivialFs(device);
  for (let round = 0; round < 300; round++) {
    const [bytes, at] = [random.bytes(1 + random.below(13)), random.below(13)];
    const outcome = failure(() => volume.write(random.pick(['file', 'link']), bytes, at));
    if (at + bytes.length <= 12) model.set(bytes, 1004 + at);
    expect(outcome).toMatch(at + bytes.length <= 12 ? 'no failure' : 'ENOTSUP');
    expect(textOf(device)).toBe(model.toString('latin1'));
  }
});

test('shorter content is padded, with its length at the end if asked', async () => {
  const device = handMade(LINES);
  const volume = await openTrivialFs(device);
  expect(failure(() => volume.writeFile('file', 'short'))).toMatch(/^ENOTSUP/);
  expect(failure(() => volume.readVariable('file'))).toMatch(/^EFORMAT/);
  volume.writePadded('file', 'short', 0x2e);
  expect(textOf(device).slice(1000)).toBe('abcdshort.......qrstuvwxyz');
  volume.writeVariable('file', 'é\n1');
  expect(textOf(device).slice(1000)).toBe('abcd\xc3\xa9\n1      \n4qrstuvwxyz');
  expect(volume.readVariable('link', 'utf8')).toBe('é\n1');
  volume.writeVariable('file', '123456789');
  expect(failure(() => volume.writeVariable('file', '1234567890'))).toMatch(/^EFBIG .*13 bytes/);
  expect(failure(() => volume.writePadded('file', 'x'.repeat(13)))).toMatch(/^EFBIG/);
  expect(volume.usedLength('file')).toBe(9);
  volume.writeFile('file', '.........\n10');
  expect(failure(() => volume.usedLength('file'))).toMatch(/^EFORMAT/);
});

test('a used length may straddle two pieces of a large write', async () => {
  const size = MIB + 2;
  const volume = await openTrivialFs(handMade([`@1000+${size}=big`, 'END'], 'x'.repeat(size)));
  volume.writeVariable('big', 'y'.repeat(12_345));
  expect(volume.readFile('big', 'utf8')).toBe(`${'y'.repeat(12_345).padEnd(size - 6)}\n12345`);
});

test('a write is durable when it returns, and a batch costs one flush', async () => {
  const disk = new CrashingVolume({ seed: 1 });
  const device = await disk.open('v', { create: true });
  device.write(Buffer.from(textOf(handMade(LINES)), 'latin1'), 0);
  device.flush();
  const volume = await openTrivialFs(device);
  const flushes = disk.flushes;
  volume.batch(() => ['before', 'after'].forEach((name) => volume.write(name, toUtf8('!'), 0)));
  volume.writePadded('file', '');
  expect(disk.flushes - flushes).toBe(2);
  const after = await disk.reboot().open('v');
  expect(textOf(after).slice(1000)).toBe(`!bcd${'\0'.repeat(12)}!rstuvwxyz`);
});

test('a read-only or closed volume refuses', async () => {
  const reader = await openTrivialFs(handMade(LINES), { readOnly: true });
  expect(failure(() => reader.writeVariable('file', 'x'))).toMatch(/^EROFS/);
  const closed = await openLines(...LINES);
  closed.close();
  closed.close();
  expect(failure(() => closed.readdir('/'))).toMatch(/^ECLOSED/);
  expect(failure(() => closed.info())).toMatch(/^ECLOSED/);
});
