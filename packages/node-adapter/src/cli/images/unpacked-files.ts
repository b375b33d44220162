import { runSteps, type TaskOptions } from '@offshoot/core/base/steps.ts';
import type { Device } from '@offshoot/core/device/device.ts';
import { gunzip } from '@offshoot/core/fs/gunzip.ts';
import { openScratch } from '../../platform.ts';

/** A command opens a file once to learn what it is and again to read it, but unpacks it only once. */
export class UnpackedFiles {
  readonly #byPath = new Map<string, Device>();

  async of(path: string, gzipped: Device, task: TaskOptions): Promise<Device> {
    const known = this.#byPath.get(path);
    if (known) return known;
    const unpacked = await openScratch();
    try {
      await runSteps(gunzip(gzipped, unpacked, { name: path }), task);
    } catch (error) {
      unpacked.close();
      throw error;
    }
    this.#byPath.set(path, unpacked);
    return unpacked;
  }

  close(): void {
    for (const device of this.#byPath.values()) device.close();
    this.#byPath.clear();
  }
}
