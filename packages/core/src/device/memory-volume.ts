import type { RawDevice } from './guarded-device.ts';
import { MapVolume } from './map-volume.ts';
import { MemoryDevice } from './memory-device.ts';

/** A volume in memory. Its devices keep their bytes when closed, and it can be used after `close`. */
export class MemoryVolume extends MapVolume<MemoryDevice> {
  protected createFile(): MemoryDevice {
    return new MemoryDevice();
  }

  protected connect(file: MemoryDevice): RawDevice {
    return {
      get size() {
        return file.size;
      },
      read: (into, at) => file.read(into, at),
      write: (bytes, at) => file.write(bytes, at),
      truncate: (size) => file.truncate(size),
      flush: () => file.flush(),
    };
  }
}
