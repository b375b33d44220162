import type { Device } from './device.ts';

/** For a device, and its lock, that must outlast an engine that closes it. */
export function keptOpen(device: Device): Device {
  return {
    get size() {
      return device.size;
    },
    read: (into, at) => device.read(into, at),
    write: (bytes, at) => device.write(bytes, at),
    truncate: (size) => device.truncate(size),
    flush: () => device.flush(),
    close: () => undefined,
  };
}
