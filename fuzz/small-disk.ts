// A parser may ask for any amount of space, and gets what a disk would answer.
import { OffshootError } from '@offshoot/core/base/errors.ts';
import { MIB } from '@offshoot/core/base/limits.ts';
import { readRange, type Device, type Volume } from '@offshoot/core/device/device.ts';
import { MemoryDevice } from '@offshoot/core/device/memory-device.ts';
import { MemoryVolume } from '@offshoot/core/device/memory-volume.ts';

const MOST_BYTES = 8 * MIB;

export type Files = Record<string, Uint8Array>;

/** Takes a copy of `bytes`, and stays readable once it is closed. */
export class SmallDevice extends MemoryDevice {
  constructor(bytes: Uint8Array = new Uint8Array(0)) {
    super(new Uint8Array(bytes));
  }

  override truncate(size: number): void {
    if (size > MOST_BYTES) throw new OffshootError('ENOSPC', 'The disk is full.');
    super.truncate(size);
  }

  override close(): void {
    // The bytes are still wanted.
  }
}

export class SmallVolume extends MemoryVolume {
  protected override createFile(): MemoryDevice {
    return new SmallDevice();
  }
}

export function bytesOf(device: Device): Uint8Array {
  return readRange(device, 0, device.size);
}

export async function volumeOf(files: Files): Promise<Volume> {
  const volume = new SmallVolume();
  for (const [name, bytes] of Object.entries(files)) {
    const device = await volume.open(name, { create: true });
    device.write(bytes, 0);
    device.close();
  }
  return volume;
}

export async function filesOf(volume: Volume): Promise<Files> {
  const files: Files = {};
  for (const name of await volume.list()) {
    const device = await volume.open(name);
    files[name] = bytesOf(device);
    device.close();
  }
  return files;
}
