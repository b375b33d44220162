import { realpath, rm } from 'node:fs/promises';
import { isSqlite } from '@offshoot/core/agentfs/detect.ts';
import { OffshootError } from '@offshoot/core/base/errors.ts';
import type { Device } from '@offshoot/core/device/device.ts';
import { keptOpen } from '@offshoot/core/device/kept-open.ts';
import { isGzip } from '@offshoot/core/fs/gunzip.ts';
import type { ImageEngine } from '@offshoot/core/fs/image.ts';
import { openImageEngine, requireFormat } from '@offshoot/core/inspect/formats.ts';
import { openDevice } from '../../file-device.ts';
import { kindOf } from '../../folders.ts';
import { attempt } from '../../system-error.ts';
import type { Terminal } from '../terminal.ts';

export type Access = 'read' | 'write';

/** An image's bytes. Engines may close these devices: the file stays open and locked. */
export interface ImageFile {
  name: string;
  device: Device;
  /** A database's `-wal` file. */
  wal: Device | undefined;
  readOnly: boolean;
  isGzipped: boolean;
}

/** Opens an existing file. A gzipped one is unpacked into a scratch file. */
export async function withImageFile<T>(
  path: string,
  access: Access,
  terminal: Terminal,
  use: (file: ImageFile) => Promise<T>,
): Promise<T> {
  const kind = await attempt(`read ${path}`, () => kindOf(path));
  if (kind === 'nothing') throw new OffshootError('ENOENT', `${path} does not exist.`);
  if (kind === 'folder') throw new OffshootError('EFORMAT', `${path} is a folder, not an image.`);
  const readOnly = access === 'read';
  const stored = await openDevice(path, { readOnly });
  let unpacked: Device | undefined;
  let wal: { path: string; device: Device } | undefined;
  try {
    if (!readOnly) checkChangeable(stored, path);
    if (isGzip(stored)) unpacked = await terminal.unpacked.of(path, stored, terminal.task);
    else if (isSqlite(stored)) wal = await openWal(path, readOnly);
    const [device, log] = [keptOpen(unpacked ?? stored), wal && keptOpen(wal.device)];
    return await use({ name: path, device, wal: log, readOnly, isGzipped: unpacked !== undefined });
  } finally {
    try {
      const isSpent = !readOnly && wal?.device.size === 0;
      wal?.device.close();
      if (wal && isSpent) await rm(wal.path, { force: true });
    } finally {
      stored.close();
    }
  }
}

function checkChangeable(device: Device, path: string): void {
  if (!isGzip(device) && requireFormat(device, path) !== 'tar') return;
  const what = isGzip(device) ? 'gzipped' : 'a tar';
  const mend = '`offshoot convert` makes an image that can be changed.';
  throw new OffshootError('EROFS', `${path} is ${what}, and can only be read. ${mend}`);
}

/** SQLite keeps the log beside the file itself, and not beside a link to it. */
function openWal(
  database: string,
  readOnly: boolean,
): Promise<{ path: string; device: Device } | undefined> {
  return attempt(`open ${database}-wal`, async () => {
    const path = `${await realpath(database)}-wal`;
    if (readOnly && (await kindOf(path)) !== 'file') return undefined;
    return { path, device: await openDevice(path, { readOnly, create: !readOnly }) };
  });
}

export async function withEngine<T>(
  { device, name, readOnly, wal }: ImageFile,
  use: (image: ImageEngine) => T | Promise<T>,
): Promise<T> {
  const image = await openImageEngine(device, { name, readOnly, wal });
  let result: T;
  try {
    result = await use(image);
  } catch (error) {
    try {
      image.close();
    } catch {
      // The first failure is the cause.
    }
    throw error;
  }
  image.close();
  return result;
}

/** Runs `use` on an image of any format. Its changes are durable once this resolves. */
export function withImage<T>(
  path: string,
  access: Access,
  terminal: Terminal,
  use: (image: ImageEngine, file: ImageFile) => T | Promise<T>,
): Promise<T> {
  return withImageFile(path, access, terminal, (file) =>
    withEngine(file, (image) => use(image, file)),
  );
}
