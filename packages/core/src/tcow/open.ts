import { runSteps } from '../base/steps.ts';
import { loadSha256Codecs } from '../codec/sha256.ts';
import type { Device } from '../device/device.ts';
import type { ImageOptions } from '../fs/image.ts';
import { build } from './build.ts';
import { MEMORY_BYTES } from './content-store.ts';
import { TcowEngine } from './engine.ts';
import { ImageFile } from './image-file.ts';
import { DEFAULT_NAME } from './layout.ts';
import { Stack } from './stack.ts';
import { Store } from './store.ts';
import type { CreateTcowOptions, Tcow } from './types.ts';

/** Opens an image from its trailer and tar headers. Closing it closes the device; a failure does not. */
export function openTcow(device: Device, options: ImageOptions = {}): Promise<Tcow> {
  return openWithBudget(device, options, MEMORY_BYTES);
}

/** Makes an image in an empty device, durably, and opens it. */
export async function createTcow(device: Device, options: CreateTcowOptions = {}): Promise<Tcow> {
  const { name = DEFAULT_NAME, label = '', from, onLoss } = options;
  const { losses } = await runSteps(
    build(device, from, name, label, await loadSha256Codecs()),
    options,
  );
  for (const loss of losses) onLoss?.(loss);
  return openTcow(device, { name });
}

export async function openWithBudget(
  device: Device,
  { name = DEFAULT_NAME, readOnly = false }: ImageOptions,
  memoryBytes: number,
): Promise<Tcow> {
  const stack = new Stack(name);
  const [codecs, found] = await Promise.all([loadSha256Codecs(), runSteps(stack.load(device))]);
  const file = new ImageFile(device, name, found);
  return new TcowEngine(new Store(file, stack, codecs, { readOnly, memoryBytes }));
}
