import { readRange, type Device } from '../../device/device.ts';
import { MemoryDevice } from '../../device/memory-device.ts';
import { SeededRandom } from '../../testing/seeded-random.ts';
import { openOrbital, type OrbitalOptions } from '../index.ts';

export const bytesOf = (device: Pick<Device, 'size' | 'read'>) => readRange(device, 0, device.size);
export const noise = (seed: number, length: number) => new SeededRandom(seed).bytes(length);

/** Counts its calls, and stays readable once it is closed. */
export class WatchedDevice extends MemoryDevice {
  calls = { reads: 0, readBytes: 0, writes: 0, flushes: 0 };

  override read(into: Uint8Array, at: number) {
    this.calls.reads++;
    this.calls.readBytes += into.length;
    return super.read(into, at);
  }

  override write(bytes: Uint8Array, at: number) {
    this.calls.writes++;
    super.write(bytes, at);
  }

  override flush() {
    this.calls.flushes++;
  }

  override close() {}

  during(work: () => unknown) {
    this.calls = { reads: 0, readBytes: 0, writes: 0, flushes: 0 };
    work();
    return { ...this.calls };
  }
}

export async function newImage(options?: OrbitalOptions) {
  const device = new WatchedDevice();
  return { device, image: await openOrbital(device, options) };
}

/** Opens a copy of the bytes as they are now, which is what a killed process leaves. */
export async function openCopy(from: Device | Uint8Array, options?: OrbitalOptions) {
  const device = new WatchedDevice(from instanceof Uint8Array ? from.slice() : bytesOf(from));
  return { device, image: await openOrbital(device, options) };
}

export function codeOf(work: () => unknown) {
  try {
    work();
    return 'ok';
  } catch (error: any) {
    return error.code ?? error;
  }
}

export function holds(bytes: Uint8Array, part: string | Uint8Array) {
  return Buffer.from(bytes).includes(Buffer.from(part));
}

export function flipped(bytes: Uint8Array, at: number) {
  const copy = bytes.slice();
  copy[at]! ^= 0x10;
  return copy;
}
