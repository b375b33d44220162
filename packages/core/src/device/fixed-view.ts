import { OffshootError } from '../base/errors.ts';
import type { Device } from './device.ts';

/** The first `size` bytes of something that keeps them as they are, as a device that cannot be written. */
export function fixedView(source: Pick<Device, 'read'>, size: number): Device {
  const refuse = (): never => {
    throw new OffshootError('EROFS', 'The store is open read-only.');
  };
  return {
    size,
    read: (into, at) => source.read(into.subarray(0, Math.max(0, size - at)), at),
    write: refuse,
    truncate: refuse,
    flush: refuse,
    close: () => undefined,
  };
}

/** Stands for a file that a read-only store lacks. */
export function absentDevice(): Device {
  return fixedView({ read: () => 0 }, 0);
}
