import { readRange } from '../device/device.ts';
import { MemoryDevice } from '../device/memory-device.ts';
import { applyChange, applySome, type FileChange } from './power-cut.ts';
import type { SeededRandom } from './seeded-random.ts';

function copyOf(device: MemoryDevice): MemoryDevice {
  return new MemoryDevice(readRange(device, 0, device.size));
}

/** One file as the operating system's cache shows it, and as the disk has it. */
export class SimulatedFile {
  readonly cached: MemoryDevice;
  /** Absent until the first flush, before which not even the file's name is durable. */
  #disk: MemoryDevice | undefined;
  #unflushed: FileChange[] = [];

  constructor(disk?: MemoryDevice) {
    this.#disk = disk;
    this.cached = disk ? copyOf(disk) : new MemoryDevice();
  }

  change(change: FileChange): void {
    applyChange(this.cached, change);
    this.#unflushed.push(change);
  }

  flush(): void {
    this.#disk ??= new MemoryDevice();
    for (const change of this.#unflushed) applyChange(this.#disk, change);
    // The sizes differ only if a failed flush dropped changes.
    this.#disk.truncate(this.cached.size);
    this.#unflushed = [];
  }

  /** Like Linux, forgets that the changes are unwritten, so that no later flush tries again. */
  failFlush(random: SeededRandom): void {
    this.#disk = this.#survivingDisk(random);
    this.#unflushed = [];
  }

  /** The file after a power cut, or `undefined` if it is gone. */
  survivor(random: SeededRandom): SimulatedFile | undefined {
    const disk = this.#survivingDisk(random);
    return disk && new SimulatedFile(disk);
  }

  #survivingDisk(random: SeededRandom): MemoryDevice | undefined {
    if (!this.#disk && random.oneIn(3)) return undefined;
    const disk = this.#disk ? copyOf(this.#disk) : new MemoryDevice();
    if (this.#unflushed.length > 0) applySome(disk, this.#unflushed, random);
    return disk;
  }
}
