import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readOnlyDeviceConformance } from '../testing/index.ts';
import { SeededRandom } from '../testing/seeded-random.ts';
import { readRange } from './device.ts';
import { MemoryDevice } from './memory-device.ts';
import { createReadAheadDevice } from './read-ahead-device.ts';

const content = new SeededRandom(1).bytes(4 << 20);

function counted() {
  const source = new MemoryDevice(content);
  const cost = { calls: 0, bytes: 0 };
  const read = (into: Uint8Array, at: number) => {
    cost.calls++;
    cost.bytes += into.length;
    return source.read(into, at);
  };
  return { cost, device: createReadAheadDevice({ size: source.size, read }, 'source') };
}

test.each(
  readOnlyDeviceConformance((bytes) => createReadAheadDevice(new MemoryDevice(bytes), 'source')),
)('$name', ({ run }) => run());

test('any series of reads returns the bytes of the source', () => {
  const step = fc.tuple(fc.integer({ min: -30_000, max: 30_000 }), fc.nat(20_000));
  fc.assert(
    fc.property(fc.nat(content.length), fc.array(step, { size: 'medium' }), (at, steps) => {
      const { device } = counted();
      return steps.every(([jump, length]) => {
        at = Math.max(0, at + jump);
        return Buffer.from(readRange(device, at, length)).equals(content.subarray(at, at + length));
      });
    }),
    { seed: 1 },
  );
});

test('two interleaved scans in small reads take few calls', () => {
  const { cost, device } = counted();
  for (let at = 0; at < 2 << 20; at += 100) {
    readRange(device, at, 80);
    readRange(device, at + (2 << 20), 100);
  }
  expect(cost.calls).toBeLessThan(16);
});

test('a scan that goes backward, row by row, takes few calls', () => {
  const { cost, device } = counted();
  for (let row = content.length - 5120; row >= 0; row -= 5120) {
    for (let at = row; at < row + 5120; at += 1024) readRange(device, at, 1024);
  }
  expect(cost.calls).toBeLessThan(16);
});

test('scattered reads fetch little', () => {
  const { cost, device } = counted();
  for (let at = 0; at < content.length; at += 1 << 20) readRange(device, at, 512);
  expect(cost.bytes).toBeLessThan(content.length / 100);
});
