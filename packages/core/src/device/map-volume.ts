import { OffshootError } from '../base/errors.ts';
import type { Device, Volume } from './device.ts';
import type { RawDevice } from './guarded-device.ts';
import { GuardedVolume, type RawVolume } from './guarded-volume.ts';

/** A volume whose files are the values of a map. They outlive `close`, and so does the volume. */
export abstract class MapVolume<File> implements Volume {
  readonly readOnly: boolean = false;
  /** @internal */
  protected readonly files = new Map<string, File>();
  readonly #raw: RawVolume = {
    open: (name, create) => this.connect(this.#find(name, create)),
    list: () => [...this.#reach().keys()],
    remove: (name) => void this.#reach().delete(name),
  };
  #writer = new GuardedVolume(this.#raw, { readOnly: false });

  open(name: string, options?: { create?: boolean }): Promise<Device> {
    return this.#writer.open(name, options);
  }

  list(): Promise<string[]> {
    return this.#writer.list();
  }

  remove(name: string): Promise<void> {
    return this.#writer.remove(name);
  }

  close(): Promise<void> {
    const writer = this.#writer;
    this.#writer = new GuardedVolume(this.#raw, { readOnly: false });
    return writer.close();
  }

  /** A live view of the same devices that cannot change them. */
  asReadOnly(): Volume {
    return new GuardedVolume(this.#raw, { readOnly: true });
  }

  /** @internal */
  protected abstract createFile(): File;

  /** @internal The device through which one opener reaches the file. Closing it must keep the bytes. */
  protected abstract connect(file: File): RawDevice;

  /** @internal Throws if the files are out of reach. */
  protected checkReachable?(): void;

  #reach(): Map<string, File> {
    this.checkReachable?.();
    return this.files;
  }

  #find(name: string, create: boolean): File {
    let file = this.#reach().get(name);
    if (file === undefined) {
      if (!create) throw new OffshootError('ENOENT', `${name} does not exist.`);
      this.files.set(name, (file = this.createFile()));
    }
    return file;
  }
}
