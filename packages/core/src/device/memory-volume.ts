import type { RawDevice } from './guarded-device.ts';
import { keptOpen } from './kept-open.ts';
import { MapVolume } from './map-volume.ts';
import { MemoryDevice } from './memory-device.ts';

/** A volume in memory. Its devices keep their bytes when closed, and it can be used after `close`. */
export class MemoryVolume extends MapVolume<MemoryDevice> {
  /** @internal */
  protected createFile(): MemoryDevice {
    return new MemoryDevice();
  }

  /** @internal */
  protected connect(file: MemoryDevice): RawDevice {
    return keptOpen(file);
  }
}
