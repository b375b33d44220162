import { checkOptions, invalid } from '../base/arguments.ts';
import { isBytes } from '../base/plain-value.ts';
import type { Device } from '../device/device.ts';
import { MemoryDevice } from '../device/memory-device.ts';
import type { ImageEngine } from '../fs/image.ts';

/** The options of `inspect`. */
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
  options: InspectOptions = {},
): Promise<ImageEngine> {
  checkOptions(options);
  const { name, wal } = options;
  const { openImageEngine } = await import('./formats.ts');
  return openImageEngine(asDevice(image), { name, wal: wal && asDevice(wal), readOnly: true });
}

function asDevice(source: Device | Uint8Array): Device {
  if (isBytes(source)) return new MemoryDevice(source);
  if (typeof (source as Partial<Device> | undefined)?.read === 'function') return source;
  throw invalid('An image', 'a Uint8Array or a Device (`inspectImage` takes a Blob)', source);
}
