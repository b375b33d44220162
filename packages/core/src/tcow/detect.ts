import type { Device } from '../device/device.ts';

export const MAGIC = 'TCOW';

/** Whether a device starts as a TCOW image does, whatever its version and its state. */
export function isTcow(device: Pick<Device, 'size' | 'read'>): boolean {
  const start = new Uint8Array(MAGIC.length);
  device.read(start, 0);
  return String.fromCharCode(...start) === MAGIC;
}
