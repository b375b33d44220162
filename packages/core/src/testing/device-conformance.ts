import { MIB } from '../base/limits.ts';
import type { Device } from '../device/device.ts';
import {
  casesOf,
  expectBytes,
  expectCode,
  expectContent,
  expectEqual,
  expectRange,
  type Checks,
  type ConformanceCase,
} from './conformance-case.ts';
import { SeededRandom } from './seeded-random.ts';

type Create = (content: Uint8Array) => Device | Promise<Device>;

const BAD_POSITIONS = [-1, 0.5, NaN, Infinity, 2 ** 53];
const SMALL = [1, 2, 3, 4, 5];

const bytesOf = (...bytes: number[]): Uint8Array => Uint8Array.from(bytes);
const largeContent = (): Uint8Array => new SeededRandom(1).bytes(3 * MIB + 17);

const readingEmpty: Checks<Device> = {
  'an empty device has size 0 and reads nothing': (device) => expectContent(device, []),
};

const readingSmall: Checks<Device> = {
  'a read is short at the end, and leaves the rest of the array alone'(device) {
    const into = bytesOf(9, 9, 9, 9);
    expectEqual('the count', device.read(into, 3), 2);
    expectBytes(into, [4, 5, 9, 9]);
  },
  'a read at or past the end, or of no bytes, returns 0'(device) {
    for (const at of [5, 6, 2 ** 32 + 1]) expectEqual('the count', device.read(bytesOf(0), at), 0);
    expectEqual('the count', device.read(bytesOf(), 1), 0);
    expectContent(device, SMALL);
  },
  'a read into a view with an offset fills only the view'(device) {
    const whole = bytesOf(9, 9, 9, 9, 9);
    expectEqual('the count', device.read(whole.subarray(2, 4), 1), 2);
    expectBytes(whole, [9, 9, 2, 3, 9]);
  },
  'changing what was read does not change the device'(device) {
    const into = new Uint8Array(SMALL.length);
    device.read(into, 0);
    into.fill(0);
    expectContent(device, SMALL);
  },
  async 'a read at a bad position fails with EINVAL'(device) {
    for (const at of BAD_POSITIONS) await expectCode('EINVAL', () => device.read(bytesOf(0), at));
  },
  async 'a closed device refuses reads with ECLOSED, and can be closed again'(device) {
    device.close();
    await expectCode('ECLOSED', () => device.read(bytesOf(0), 0));
    device.close();
  },
};

const readingLarge: Checks<Device> = {
  'megabytes read back whole and by range'(device) {
    const content = largeContent();
    const random = new SeededRandom(2);
    expectContent(device, content);
    for (let count = 0; count < 40; count++) {
      expectRange(device, content, random.below(content.length), random.below(70_000));
    }
  },
};

const refusing: Checks<Device> = {
  async 'a read-only device refuses changes with EROFS'(device) {
    await expectCode('EROFS', () => device.write(bytesOf(9), 0));
    await expectCode('EROFS', () => device.truncate(0));
    expectContent(device, SMALL);
  },
};

const writing: Checks<Device> = {
  'a write replaces bytes in place, and grows the device past its end'(device) {
    device.write(bytesOf(7), 1);
    expectContent(device, [1, 7, 3, 4, 5]);
    device.write(bytesOf(8, 9), 4);
    device.flush();
    expectContent(device, [1, 7, 3, 4, 8, 9]);
  },
  'a gap before a write reads as zeros'(device) {
    device.write(bytesOf(9), 8);
    expectContent(device, [...SMALL, 0, 0, 0, 9]);
  },
  'a write from a view with an offset writes only the view'(device) {
    device.write(bytesOf(6, 7, 8, 9).subarray(1, 3), 0);
    expectContent(device, [7, 8, 3, 4, 5]);
  },
  'a write neither keeps nor changes its array'(device) {
    const bytes = bytesOf(6, 7, 8, 9, 10, 11);
    device.write(bytes, 0);
    expectBytes(bytes, [6, 7, 8, 9, 10, 11]);
    bytes.fill(0);
    device.flush();
    expectContent(device, [6, 7, 8, 9, 10, 11]);
  },
  'a write of no bytes changes nothing, even past the end'(device) {
    device.write(bytesOf(), 100);
    expectContent(device, SMALL);
  },
  'shrinking and growing again does not bring back the old tail'(device) {
    device.truncate(3);
    expectContent(device, [1, 2, 3]);
    device.truncate(6);
    expectContent(device, [1, 2, 3, 0, 0, 0]);
    device.truncate(0);
    device.write(bytesOf(9), 2);
    expectContent(device, [0, 0, 9]);
  },
  async 'a change at a bad position fails with EINVAL and changes nothing'(device) {
    for (const at of BAD_POSITIONS) {
      await expectCode('EINVAL', () => device.write(bytesOf(9), at));
      await expectCode('EINVAL', () => device.truncate(at));
    }
    expectContent(device, SMALL);
  },
  async 'a closed device refuses changes with ECLOSED'(device) {
    device.close();
    await expectCode('ECLOSED', () => device.write(bytesOf(9), 0));
    await expectCode('ECLOSED', () => device.truncate(0));
    await expectCode('ECLOSED', () => device.flush());
  },
  'random writes, truncations and flushes match an array'(device) {
    const random = new SeededRandom(3);
    const model = new Uint8Array(50_000);
    model.set(SMALL);
    let size = SMALL.length;
    for (let step = 0; step < 300; step++) {
      const at = random.below(40_000);
      if (random.oneIn(5)) {
        device.truncate(at);
        model.fill(0, (size = at));
      } else {
        const bytes = random.bytes(1 + random.below(9000));
        device.write(bytes, at);
        model.set(bytes, at);
        size = Math.max(size, at + bytes.length);
      }
      if (random.oneIn(30)) device.flush();
      expectEqual('the size', device.size, size);
      expectRange(device, model.subarray(0, size), random.below(size), 9000);
    }
    expectContent(device, model.subarray(0, size));
  },
};

function readingCases(create: Create, onSmall: Checks<Device>): ConformanceCase[] {
  return [
    ...casesOf(readingEmpty, () => create(bytesOf())),
    ...casesOf({ ...readingSmall, ...onSmall }, () => create(bytesOf(...SMALL))),
    ...casesOf(readingLarge, () => create(largeContent())),
  ];
}

/**
 * The tests of a writable `Device`. `create` makes a new, empty one each time.
 *
 * ```ts
 * for (const { name, run } of deviceConformance(() => new MyDevice())) test(name, run);
 * ```
 */
export function deviceConformance(create: () => Device | Promise<Device>): ConformanceCase[] {
  return readingCases(async (content) => {
    const device = await create();
    if (content.length > 0) device.write(content, 0);
    return device;
  }, writing);
}

/** The tests of a read-only `Device`. `create` makes one that holds `content`. */
export function readOnlyDeviceConformance(create: Create): ConformanceCase[] {
  return readingCases(create, refusing);
}
