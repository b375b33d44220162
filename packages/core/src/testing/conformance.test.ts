import { describe, expect, test } from 'vitest';
import type { Device, Volume } from '../device/device.ts';
import { MemoryDevice } from '../device/memory-device.ts';
import { MemoryVolume } from '../device/memory-volume.ts';
import {
  CrashingVolume,
  deviceConformance,
  readOnlyDeviceConformance,
  volumeConformance,
  type ConformanceCase,
} from './index.ts';

function suiteOf(create: () => Volume & { asReadOnly(): Volume }) {
  return volumeConformance(() => {
    const volume = create();
    return ({ readOnly }) => (readOnly ? volume.asReadOnly() : volume);
  });
}

describe.each([
  ['MemoryDevice', deviceConformance(() => new MemoryDevice())],
  ['MemoryVolume', suiteOf(() => new MemoryVolume())],
  ['CrashingVolume', suiteOf(() => new CrashingVolume({ seed: 1 }))],
])('%s', (_, cases) => {
  for (const { name, run } of cases) test(name, run);
});

async function failuresOf(cases: ConformanceCase[]) {
  const failed: string[] = [];
  for (const { name, run } of cases) await run().catch(() => failed.push(name));
  return failed.join('\n');
}

describe('the suite fails', () => {
  class IgnoresViews extends MemoryDevice {
    override write(bytes: Uint8Array, at: number) {
      super.write(new Uint8Array(bytes.buffer, 0, bytes.length), at);
    }
  }
  class NeverShrinks extends MemoryDevice {
    override truncate(size: number) {
      super.truncate(size >= 0 ? Math.max(size, this.size) : size);
    }
  }
  class WritesShort extends MemoryDevice {
    override write(bytes: Uint8Array, at: number) {
      super.write(bytes.subarray(0, 1 << 20), at);
    }
  }
  class WrapsAt32Bits extends MemoryDevice {
    override read(into: Uint8Array, at: number) {
      return super.read(into, at >>> 0);
    }
  }

  test.each<[new () => Device, string]>([
    [IgnoresViews, 'a view with an offset'],
    [NeverShrinks, 'shrinking'],
    [WritesShort, 'megabytes'],
    [WrapsAt32Bits, 'past the end'],
  ])('a device of %o', async (Broken, expected) => {
    expect(await failuresOf(deviceConformance(() => new Broken()))).toContain(expected);
  });

  test('a read-only device that can be written', async () => {
    const cases = readOnlyDeviceConformance((content) => new MemoryDevice(content));
    expect(await failuresOf(cases)).toBe('a read-only device refuses changes with EROFS');
  });

  test('a volume that forgets empty devices', async () => {
    class Forgetful extends MemoryVolume {
      override close() {
        for (const [name, file] of this.files) if (file.size === 0) this.files.delete(name);
        return super.close();
      }
    }
    expect(await failuresOf(suiteOf(() => new Forgetful()))).toContain('an empty device is there');
  });
});
