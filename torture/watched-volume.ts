import type { Device, Volume } from 'offshoot';

/** Gets each write, truncation and flush to carry out, or to leave out. */
export type Watcher = (
  perform: () => void,
  kind: 'write' | 'truncate' | 'flush',
  name: string,
) => void;

export function watched(volume: Volume, watch: Watcher): Volume {
  return {
    readOnly: volume.readOnly,
    list: () => volume.list(),
    remove: (name) => volume.remove(name),
    close: () => volume.close(),
    async open(name, options): Promise<Device> {
      const device = await volume.open(name, options);
      return {
        get size() {
          return device.size;
        },
        read: (into, at) => device.read(into, at),
        write: (bytes, at) => watch(() => device.write(bytes, at), 'write', name),
        truncate: (size) => watch(() => device.truncate(size), 'truncate', name),
        flush: () => watch(() => device.flush(), 'flush', name),
        close: () => device.close(),
      };
    },
  };
}
