import { rm, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { checkOptions } from '@offshoot/core/base/arguments.ts';
import type { Device } from '@offshoot/core/device/device.ts';
import type { CreateImageOptions, Image, SourceOptions } from '@offshoot/core/inspect/api.ts';
import { buildImage, copyImage } from '@offshoot/core/inspect/fill-image.ts';
import { requireFormat } from '@offshoot/core/inspect/formats.ts';
import {
  IMAGE_DEVICE,
  inspectSource,
  openImageHost,
  type ImageHost,
  type ImagePlace,
} from '@offshoot/core/inspect/image-host.ts';
import { createImageClient } from '@offshoot/core/protocol/image-client.ts';
import { imageService } from '@offshoot/core/protocol/image-operations.ts';
import { localPort } from '@offshoot/core/protocol/local.ts';
import { openDevice } from './file-device.ts';
import { absolutePath } from './folder-volume.ts';
import { flushFolder, kindOf } from './folders.ts';
import { createFile } from './new-file.ts';
import { localPlatform } from './platform.ts';
import { attempt } from './system-error.ts';

/** Opens an image read-only, gzipped or not, from its path or its bytes. It takes no lock. */
export async function inspectImage(
  source: Blob | Uint8Array | string,
  options: SourceOptions = {},
): Promise<Image> {
  checkOptions(options);
  return connect(await inspectSource(source, localPlatform, options));
}

/** Opens an image file of any format for writing. A second writer gets `ELOCKED`. */
export async function openImage(
  path: string,
  options: { readOnly?: boolean } = {},
): Promise<Image> {
  checkOptions(options);
  const { readOnly = false } = options;
  return connect(
    await openImageHost(placeAt(absolutePath(path), readOnly), localPlatform, { name: path }),
  );
}

/** Makes a new image file, and opens it. If the call fails or is killed, there is none. */
export async function createImage(path: string, options: CreateImageOptions): Promise<Image> {
  checkOptions(options);
  await fill(path, (place) => buildImage(place, localPlatform, options));
  return openImage(path);
}

/** Copies an image into a new file, and opens that. If the call fails or is killed, there is none. */
export async function importImage(
  path: string,
  source: Blob | Uint8Array | string,
  options: SourceOptions = {},
): Promise<Image> {
  checkOptions(options);
  await fill(path, (place) => copyImage(place, localPlatform, source, options));
  return openImage(path);
}

/** Deletes an image file that no writer has open, with its `-wal`. A missing one is no error. */
export function deleteImage(path: string): Promise<void> {
  return attempt(`delete ${path}`, async () => {
    if ((await kindOf(path)) === 'nothing') return;
    const device = await openDevice(path);
    try {
      const isDatabase = requireFormat(device, path) === 'agentfs';
      await rm(path);
      if (isDatabase) await rm(`${path}-wal`, { force: true });
      await flushFolder(dirname(absolutePath(path)));
    } finally {
      device.close();
    }
  });
}

function connect(host: ImageHost): Promise<Image> {
  return createImageClient(localPort(imageService(host)));
}

function placeAt(path: string, readOnly: boolean): ImagePlace {
  const [devices, wal]: [Device[], string] = [[], `${path}-wal`];
  return {
    readOnly,
    async open(name, { create = false } = {}) {
      const device = await openDevice(name === IMAGE_DEVICE ? path : wal, { readOnly, create });
      devices.push(device);
      return device;
    },
    async close() {
      const hasWal = devices.length > 1 && !readOnly;
      for (const device of devices.splice(0)) device.close();
      if (hasWal) await attempt(`remove ${wal}`, () => removeIfUnused(path, wal));
    },
  };
}

/** Under the image's lock, since the next writer may have come in already. */
async function removeIfUnused(path: string, wal: string): Promise<void> {
  const lock = await openDevice(path).catch(() => undefined);
  try {
    if (lock && (await stat(wal)).size === 0) await rm(wal);
  } finally {
    lock?.close();
  }
}

async function fill(path: string, make: (place: ImagePlace) => Promise<unknown>): Promise<void> {
  await createFile(absolutePath(path), (device) =>
    make({ readOnly: false, open: () => Promise.resolve(device), close: () => Promise.resolve() }),
  );
}
