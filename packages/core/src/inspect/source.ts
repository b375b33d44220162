// Opens what a caller hands over as files: bytes, a blob, a folder's files, or a path.
import { invalid } from '../base/arguments.ts';
import { OffshootError } from '../base/errors.ts';
import { isBytes } from '../base/plain-value.ts';
import { runSteps } from '../base/steps.ts';
import type { Device } from '../device/device.ts';
import { MemoryDevice } from '../device/memory-device.ts';
import type { FileSystem } from '../fs/file-system.ts';
import { gunzip, isGzip } from '../fs/gunzip.ts';
import { openScratch, type Platform } from '../fs/platform.ts';
import { openSourceList } from '../fs/source-list.ts';
import type { FilesSource, FolderFile, SourceOptions } from './api.ts';
import { openImageEngine } from './formats.ts';
import { Opened } from './opened.ts';

/** An image's bytes, unpacked if they came gzipped. */
export interface ImageSource {
  name: string;
  device: Device;
  wal?: Device;
}

type OpenSource = ImageSource | { folder: FileSystem };

async function openSource(
  source: FilesSource,
  platform: Platform,
  options: SourceOptions,
  opened: Opened,
): Promise<OpenSource> {
  const found = await find(source, platform, opened);
  if ('folder' in found) return found;
  const { name } = found;
  const wal = options.wal ? opened.add(await openBytes(options.wal, platform)) : found.wal;
  if (!isGzip(found.device)) return { ...found, wal };
  const device = opened.add(await openScratch(platform));
  await runSteps(gunzip(found.device, device, { name }), { ...options, pause: platform.pause });
  return { name, device, wal };
}

export async function openImageSource(
  ...args: Parameters<typeof openSource>
): Promise<ImageSource> {
  const source = await openSource(...args);
  if (!('folder' in source)) return source;
  throw new OffshootError(
    'EISDIR',
    'This is a folder, not an image. `createImage` makes one of it.',
  );
}

/** Lends a source's files, read-only, for as long as `use` runs. */
export async function withFiles<T>(
  source: FilesSource,
  platform: Platform,
  options: SourceOptions,
  use: (files: FileSystem) => Promise<T>,
): Promise<T> {
  const opened = new Opened();
  try {
    const found = await openSource(source, platform, options, opened);
    if ('folder' in found) return await use(found.folder);
    return await use(opened.add(await openImageEngine(found.device, { ...found, readOnly: true })));
  } finally {
    opened.close();
  }
}

async function find(source: unknown, platform: Platform, opened: Opened): Promise<OpenSource> {
  if (Array.isArray(source)) return { folder: await openFolderFiles(source, platform, opened) };
  if (typeof source !== 'string') {
    const name = source instanceof Blob && 'name' in source ? String(source.name) : 'The image';
    return { name, device: opened.add(await openBytes(source, platform)) };
  }
  if (!platform.openPath) {
    throw new OffshootError(
      'ENOTSUP',
      'A browser, or a workspace that is served, reads no path. Pass a Blob or bytes.',
    );
  }
  const found = await platform.openPath(source);
  if ('folder' in found) return found;
  return {
    name: source,
    device: opened.add(found.file),
    wal: found.wal && opened.add(found.wal),
  };
}

async function openFolderFiles(
  files: unknown[],
  platform: Platform,
  opened: Opened,
): Promise<FileSystem> {
  const entries = [];
  for (const item of files) {
    const { path, file } = (item ?? {}) as Partial<FolderFile>;
    if (typeof path !== 'string') throw invalid("A folder's file", '{ path, file }', item);
    const content = opened.add(await openBytes(file, platform));
    const mtimeMs = file && 'lastModified' in file ? Number(file.lastModified) : undefined;
    entries.push({ path, content, mtimeMs });
  }
  return openSourceList(entries);
}

async function openBytes(bytes: unknown, platform: Platform): Promise<Device> {
  if (isBytes(bytes)) return new MemoryDevice(bytes);
  if (bytes instanceof Blob) return await platform.openBlob(bytes);
  throw invalid('A file', 'a Blob or a Uint8Array', bytes);
}
