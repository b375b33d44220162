import { OffshootError } from '../base/errors.ts';
import { checkDeviceName, type Device, type Volume } from './device.ts';
import { GuardedDevice, readOnlyError, type RawDevice } from './guarded-device.ts';

/** What a platform supplies. It never sees a bad name, or any call after `close`. */
export interface RawVolume {
  open(name: string, create: boolean): RawDevice | Promise<RawDevice>;
  /** In any order. */
  list(): string[] | Promise<string[]>;
  remove(name: string): void | Promise<void>;
  /** Lets the next writer in. Every device is closed by then. */
  close?(): void | Promise<void>;
}

/** Adds the bookkeeping of the `Volume` contract, so that it is the same on every platform. */
export class GuardedVolume implements Volume {
  readonly readOnly: boolean;
  readonly #raw: RawVolume;
  readonly #devices = new Set<Device>();
  /** A writer's names that are open, or on their way to being opened or removed. */
  readonly #taken = new Set<string>();
  readonly #running = new Set<Promise<unknown>>();
  #closing: Promise<void> | undefined;

  constructor(raw: RawVolume, { readOnly }: { readOnly: boolean }) {
    this.#raw = raw;
    this.readOnly = readOnly;
  }

  open(name: string, { create = false }: { create?: boolean } = {}): Promise<Device> {
    return this.#run(async () => {
      this.#take(name, create);
      try {
        const device: Device = new GuardedDevice(await this.#raw.open(name, create), {
          name,
          readOnly: this.readOnly,
          onClose: () => {
            this.#devices.delete(device);
            this.#taken.delete(name);
          },
        });
        this.#devices.add(device);
        return device;
      } catch (error) {
        this.#taken.delete(name);
        throw error;
      }
    });
  }

  list(): Promise<string[]> {
    return this.#run(async () => (await this.#raw.list()).toSorted());
  }

  remove(name: string): Promise<void> {
    return this.#run(async () => {
      this.#take(name, true);
      try {
        await this.#raw.remove(name);
      } finally {
        this.#taken.delete(name);
      }
    });
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#release());
  }

  async #release(): Promise<void> {
    // When one of several parallel opens fails, the others still arrive and must be closed.
    if (this.#running.size > 0) await Promise.allSettled(this.#running);
    const failures: unknown[] = [];
    for (const device of this.#devices) {
      try {
        device.close();
      } catch (error) {
        failures.push(error);
      }
    }
    await this.#raw.close?.();
    if (failures.length > 0) throw failures[0];
  }

  async #run<T>(call: () => Promise<T>): Promise<T> {
    if (this.#closing) throw new OffshootError('ECLOSED', 'The volume is closed.');
    const running = call();
    this.#running.add(running);
    try {
      return await running;
    } finally {
      this.#running.delete(running);
    }
  }

  #take(name: string, changes: boolean): void {
    checkDeviceName(name);
    if (this.readOnly) {
      if (changes) throw readOnlyError('The volume');
    } else if (this.#taken.has(name)) {
      throw new OffshootError('ELOCKED', `${name} is open already. Close it first.`);
    } else {
      this.#taken.add(name);
    }
  }
}
