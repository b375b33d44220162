import { hasCode } from '../base/errors.ts';
import type { Device, Volume } from '../device/device.ts';
import { FILES_IMAGE, STATE_DATABASE, STATE_WAL } from './file-names.ts';

/** The devices that a workspace has only once they are needed. Closing the volume closes them. */
export class OptionalDevices {
  readonly #volume: Volume;
  readonly #devices = new Map<string, Device>();

  constructor(volume: Volume) {
    this.#volume = volume;
  }

  get totalBytes(): number {
    return [...this.#devices.values()].reduce((sum, device) => sum + device.size, 0);
  }

  async openExisting(): Promise<void> {
    const outcomes = await Promise.allSettled(
      [FILES_IMAGE, STATE_DATABASE, STATE_WAL].map(async (name) => {
        this.#devices.set(name, await this.#volume.open(name));
      }),
    );
    for (const outcome of outcomes) {
      if (outcome.status === 'rejected' && !hasCode(outcome.reason, 'ENOENT')) throw outcome.reason;
    }
  }

  /** An empty device is what a killed creation leaves. */
  has(name: string): boolean {
    return (this.#devices.get(name)?.size ?? 0) > 0;
  }

  /**
   * Opens an engine on these devices, which a writer creates. If a first formatting fails they are
   * emptied again, or every later read would have to finish it, even on a full disk.
   */
  async openEngine<T>(
    names: [string, ...string[]],
    open: (device: Device, ...more: (Device | undefined)[]) => Promise<T>,
  ): Promise<T> {
    const [name, ...others] = names;
    const devices: [Device, ...(Device | undefined)[]] = [await this.#create(name)];
    for (const other of others)
      devices.push(this.#volume.readOnly ? this.#devices.get(other) : await this.#create(other));
    const isNew = !names.some((each) => this.has(each));
    try {
      return await open(...devices);
    } catch (error) {
      for (const device of isNew ? devices.toReversed() : []) {
        if (!device?.size) continue;
        device.truncate(0);
        // Or a power cut could mix this attempt with the next.
        device.flush();
      }
      throw error;
    }
  }

  async #create(name: string): Promise<Device> {
    const device = this.#devices.get(name) ?? (await this.#volume.open(name, { create: true }));
    this.#devices.set(name, device);
    return device;
  }
}
