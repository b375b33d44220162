import type { Steps } from '../base/steps.ts';
import type { Device } from './device.ts';

/** Cuts a device to `size` and flushes it. Freeing much at once would stall other calls. */
export function* shrink(
  device: Device,
  size: number,
  strideBytes: number,
  phase: string,
): Steps<void> {
  const from = device.size;
  while (device.size > size + strideBytes) {
    device.truncate(device.size - strideBytes);
    yield { phase, done: from - device.size, total: from - size };
  }
  device.truncate(size);
  device.flush();
}
