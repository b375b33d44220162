import { expect, test } from 'vitest';
import { readRange, type Volume } from '../device/device.ts';
import { CrashingVolume } from './crashing-volume.ts';

const SEEDS = Array.from({ length: 400 }, (_, seed) => seed);
const filled = (length: number, byte: number) => new Uint8Array(length).fill(byte);
const code = (code: string) => expect.objectContaining({ code });

async function contentOf(volume: Volume) {
  if (!(await volume.list()).includes('a')) return undefined;
  const device = await volume.open('a');
  return [...readRange(device, 0, device.size)];
}

/** A volume whose device `a` holds `length` flushed ones. */
async function prepared(seed: number, length: number) {
  const volume = new CrashingVolume({ seed });
  const device = await volume.open('a', { create: true });
  device.write(filled(length, 1), 0);
  device.flush();
  return { volume, device };
}

async function outcomes(
  length: number,
  act: (setup: Awaited<ReturnType<typeof prepared>>) => void,
) {
  const found = [];
  for (const seed of SEEDS) {
    const setup = await prepared(seed, length);
    act(setup);
    found.push((await contentOf(setup.volume.reboot()))!);
  }
  return found;
}

const distinct = (found: number[][]) => new Set(found.map((bytes) => bytes.join('')));
const edges = (bytes: number[]) =>
  bytes.flatMap((byte, at) => (at > 0 && byte !== bytes[at - 1] ? [at] : []));

test('flushed bytes always survive', async () => {
  expect(distinct(await outcomes(3, () => {}))).toEqual(new Set(['111']));
});

test('an unflushed write is kept, lost, or torn by sector or by byte, within its range', async () => {
  const found = await outcomes(4096, ({ device }) => device.write(filled(3000, 2), 100));
  const tears = found.map((bytes) => edges(bytes).filter((at) => at !== 100 && at !== 3100));
  expect(found.some((bytes) => !bytes.includes(2))).toBe(true);
  expect(found.some((bytes) => !bytes.slice(100, 3100).includes(1))).toBe(true);
  expect(tears.some((at) => at.length > 2 && at.every((edge) => edge % 512 === 0))).toBe(true);
  expect(tears.some((at) => at.some((edge) => edge % 512 !== 0))).toBe(true);
  const outside = found.map((bytes) => bytes.toSpliced(100, 3000));
  expect(distinct(outside)).toEqual(new Set(['1'.repeat(1096)]));
});

test('a later write can survive an earlier one that is lost', async () => {
  const found = await outcomes(2, ({ device }) => {
    device.write(filled(1, 2), 0);
    device.write(filled(1, 3), 1);
  });
  expect(distinct(found)).toEqual(new Set(['11', '21', '13', '23']));
});

test('changes are reordered', async () => {
  const found = await outcomes(2, ({ device }) => {
    device.write(filled(1, 2), 1);
    device.truncate(0);
  });
  // Only the truncation followed by the write leaves a zero before the written byte.
  expect(distinct(found)).toContain('02');
});

test('a lost append leaves nothing, zeros or garbage', async () => {
  const found = await outcomes(1, ({ device }) => device.write(filled(8, 2), 1));
  expect(distinct(found)).toContain('1');
  expect(distinct(found)).toContain('100000000');
  expect(found.some((bytes) => bytes.some((byte) => byte > 2))).toBe(true);
  expect(found.every((bytes) => bytes[0] === 1 && bytes.length <= 9)).toBe(true);
});

test('a device that was never flushed may vanish', async () => {
  const names = new Set();
  for (const seed of SEEDS) {
    const volume = new CrashingVolume({ seed });
    await volume.open('a', { create: true });
    names.add((await volume.reboot().list()).join());
  }
  expect(names).toEqual(new Set(['', 'a']));
});

test('a seed repeats its outcome', async () => {
  const run = () => outcomes(4, ({ device }) => device.write(filled(9, 2), 2));
  expect(await run()).toEqual(await run());
});

test('a crash fails its operation and every later call', async () => {
  const { volume, device } = await prepared(1, 4);
  expect([volume.operations, volume.flushes]).toEqual([2, 1]);
  volume.crashAt(3);
  device.truncate(2);
  expect(volume.crashed).toBe(false);
  expect(() => device.flush()).toThrow(code('EIO'));
  expect(volume.crashed).toBe(true);
  expect(() => device.read(filled(1, 0), 0)).toThrow(code('EIO'));
  expect(() => device.write(filled(1, 0), 0)).toThrow(code('EIO'));
  await expect(volume.open('b', { create: true })).rejects.toEqual(code('EIO'));
  await volume.close();
  expect(volume.reboot().crashed).toBe(false);
});

test('a failed write may be partly done, and the next one works', async () => {
  const found = await outcomes(3, ({ volume, device }) => {
    volume.failAt(volume.operations, 'ENOSPC');
    expect(() => device.write(filled(2, 2), 0)).toThrow(code('ENOSPC'));
    device.write(filled(1, 3), 2);
    device.flush();
  });
  expect(distinct(found)).toEqual(new Set(['113', '213', '223']));
});

test('after a failed flush writes stay readable, but a later flush may not save them', async () => {
  const found = await outcomes(2, ({ volume, device }) => {
    device.write(filled(1, 2), 0);
    volume.failAt(volume.operations, 'EIO');
    expect(() => device.flush()).toThrow(code('EIO'));
    device.write(filled(1, 3), 1);
    device.flush();
    expect([...readRange(device, 0, 2)]).toEqual([2, 3]);
  });
  expect(distinct(found)).toEqual(new Set(['13', '23']));
});

test('the quota bounds all devices together, and only their growth', async () => {
  const { volume, device } = await prepared(1, 6);
  const other = await volume.open('b', { create: true });
  volume.quotaBytes = 10;
  expect(() => other.truncate(5)).toThrow(code('ENOSPC'));
  expect(() => other.write(filled(5, 2), 0)).toThrow(code('ENOSPC'));
  expect(volume.usedBytes).toBe(10);
  volume.quotaBytes = 0;
  device.write(filled(6, 3), 0);
  device.truncate(1);
  volume.quotaBytes = 10;
  other.write(filled(9, 2), 0);
});

test('one read can be made to fail', async () => {
  const { volume, device } = await prepared(1, 1);
  volume.failReadAt(volume.reads);
  expect(() => readRange(device, 0, 1)).toThrow(code('EIO'));
  expect([...readRange(device, 0, 1)]).toEqual([1]);
});
