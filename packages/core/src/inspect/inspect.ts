import { isBytes } from '../base/plain-value.ts';
import type { Device } from '../device/device.ts';
import { MemoryDevice } from '../device/memory-device.ts';
import type { ImageEngine } from '../fs/image.ts';

export interface InspectOptions {
  /** Names the image in errors. */
  name?: string;
  /** The `-wal` file that came with an AgentFS database. */
  wal?: Device | Uint8Array;
}

/**
 * Opens an image of any format, or a tar, read-only and with synchronous calls. The format is told
 * by content, and only its code is loaded. Closing the result closes the devices.
 *
 * ```ts
 * using image = await inspect(bytes);
 * image.readdir('/');
 * ```
 */
export async function inspect(
  image: Device | Uint8Array,
  { name, wal }: InspectOptions = {},
): Promise<ImageEngine> {
  const { openImageEngine } = await import('./formats.ts');
  return openImageEngine(asDevice(image), { name, sidecar: wal && asDevice(wal), readOnly: true });
}

function asDevice(source: Device | Uint8Array): Device {
  return isBytes(source) ? new MemoryDevice(source) : source;
}
