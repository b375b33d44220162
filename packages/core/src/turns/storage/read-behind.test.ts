import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MemoryDevice } from '../../device/memory-device.ts';
import { SeededRandom } from '../../testing/seeded-random.ts';
import { ReadBehind } from './read-behind.ts';

const content = new SeededRandom(1).bytes(400_000);

/** Reads each range, checks it, and returns the sizes of the calls that reached the device. */
function callsFor(ranges: [at: number, size: number][]) {
  const [device, behind, calls] = [new MemoryDevice(content), new ReadBehind(), [] as number[]];
  const counting = { read: (into, at) => (calls.push(into.length), device.read(into, at)) };
  for (const [at, size] of ranges) {
    const into = new Uint8Array(size);
    expect(behind.read(counting, into, at)).toBe(size);
    expect(Buffer.compare(into, content.subarray(at, at + size))).toBe(0);
  }
  return calls;
}

test('a walk back among neighbours takes few calls', () => {
  const walk = Array.from({ length: 64 }, (_, step) => [(63 - step) * 4000, 4000]);
  expect(callsFor(walk)).toEqual([4000, 16_000, 64_000, 131_072, 44_000]);
});

test('records that lie far apart are read alone', () => {
  expect(callsFor([300_000, 200_000, 250_000].map((at) => [at, 80]))).toEqual([80, 80, 80]);
});

test('any order of reads gets the right bytes', () => {
  const step = fc.tuple(fc.integer({ min: -300, max: 100 }), fc.constantFrom(1, 80, 5000, 140_000));
  fc.assert(
    fc.property(fc.array(step, { maxLength: 30 }), (steps) => {
      let at = 200_000;
      callsFor(steps.map(([gap, size]) => [(at = Math.max(0, at + gap - size)), size]));
    }),
    { seed: 1, numRuns: 100 },
  );
});
