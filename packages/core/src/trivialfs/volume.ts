import { wholeNumber } from '../base/arguments.ts';
import { fromUtf8 } from '../base/bytes.ts';
import { OffshootError } from '../base/errors.ts';
import { reportOf, type VerifyReport } from '../base/problem.ts';
import { quoted } from '../base/quoted.ts';
import { runSteps, type TaskOptions } from '../base/steps.ts';
import { readRange, type Device } from '../device/device.ts';
import { checkContent, contentOf, sizeOf } from '../fs/content.ts';
import { DriverFileSystem } from '../fs/driver-file-system.ts';
import { fileError } from '../fs/file-error.ts';
import type { ByteSource } from '../fs/file-system.ts';
import type { ByteRange, ImageOptions, Region } from '../fs/image.ts';
import { readCatalogue, type Catalogue } from './catalogue.ts';
import { TrivialFsDriver } from './driver.ts';
import { VERSION } from './header.ts';
import { padded, spaceFor, usedLengthOf, withUsedLength } from './padding.ts';
import { regionsOf } from './regions.ts';
import type { TrivialFs, TrivialFsEntry, TrivialFsInfo } from './types.ts';

export const DEFAULT_NAME = 'The TrivialFS volume';

/** Opens a volume, and reads its metadata alone. Closing it closes the device; a failure does not. */
export async function openTrivialFs(
  device: Device,
  { name = DEFAULT_NAME, readOnly = false }: ImageOptions = {},
): Promise<TrivialFs> {
  const catalogue = await runSteps(readCatalogue(device, name));
  const driver = new TrivialFsDriver(device, catalogue, name, readOnly);
  return new OpenVolume(device, catalogue, driver, name);
}

/** The format has no checksums, so the metadata is all that can be checked. */
export async function verifyTrivialFs(
  device: ByteSource,
  { name = DEFAULT_NAME, ...task }: TaskOptions & { name?: string } = {},
): Promise<VerifyReport> {
  return reportOf((await runSteps(readCatalogue(device, name), task)).findings.list());
}

class OpenVolume extends DriverFileSystem implements TrivialFs {
  readonly format = 'trivialfs';
  readonly #device: Device;
  readonly #catalogue: Catalogue;
  readonly #driver: TrivialFsDriver;
  readonly #name: string;

  constructor(device: Device, catalogue: Catalogue, driver: TrivialFsDriver, name: string) {
    super(driver);
    this.#device = device;
    this.#catalogue = catalogue;
    this.#driver = driver;
    this.#name = name;
  }

  info(): TrivialFsInfo {
    const { metadata, entries, tree, findings } = this.#catalogue;
    const { uuid, label, actualVersion, createdAt } = metadata;
    const files = entries.filter(({ state }) => state === 'visible');
    return {
      format: this.format,
      freeBytes: totalSize(this.regions().filter(({ kind }) => kind === 'free')),
      sizeBytes: this.#device.size,
      files: files.length,
      directories: tree.directories,
      contentBytes: totalSize(files.map(({ line }) => line)),
      readOnly: this.readOnly,
      problems: findings.list(),
      uuid,
      label,
      compatibleVersion: VERSION,
      actualVersion,
      ...(createdAt !== undefined && { createdAt }),
      keys: Object.fromEntries(metadata.keys),
      hiddenEntries: entries.length - files.length,
      metadataBytes: metadata.end,
    };
  }

  entries(): TrivialFsEntry[] {
    this.#driver.checkOpen();
    return this.#catalogue.entries.map(({ line: { name, offset, size }, state }) => ({
      name,
      offset,
      size,
      state,
    }));
  }

  regions(): Region[] {
    this.#driver.checkOpen();
    return regionsOf(this.#catalogue, this.#device.size);
  }

  locate(path: string): ByteRange[] {
    const found = this.find('locate', path, true);
    if (found.stat.size === 0) return [];
    const { offset } = this.#driver.extentOf(found.path);
    const size = Math.min(found.stat.size, this.#device.size - offset);
    return size > 0 ? [{ offset, size }] : [];
  }

  async verify(options?: TaskOptions): Promise<VerifyReport> {
    this.#driver.checkOpen();
    return verifyTrivialFs(this.#device, { ...options, name: this.#name });
  }

  override readFile(path: string): Uint8Array;
  override readFile(path: string, encoding: 'utf8'): string;
  override readFile(path: string, encoding?: 'utf8'): Uint8Array | string {
    // A false size must fail before that much is allocated.
    this.#driver.checkWhole(this.findFile('readFile', path).path);
    return encoding ? super.readFile(path, encoding) : super.readFile(path);
  }

  writePadded(path: string, content: string | Uint8Array | ByteSource, fill = 0): void {
    const checked = checkContent(content);
    const space = this.#spaceOf('writePadded', path, sizeOf(checked));
    this.writeFile(path, padded(checked, space, wholeNumber('`fill`', fill, 0xff)));
  }

  writeVariable(path: string, content: string | Uint8Array | ByteSource): void {
    const checked = checkContent(content);
    const space = this.#spaceOf('writeVariable', path, spaceFor(sizeOf(checked)));
    this.writeFile(path, withUsedLength(checked, space));
  }

  usedLength(path: string): number {
    const usedBytes = usedLengthOf(this.#sourceOf(path));
    if (usedBytes !== undefined) return usedBytes;
    throw new OffshootError(
      'EFORMAT',
      `${this.#name}: ${quoted(path)} does not end with a newline and its used length.`,
      { path },
    );
  }

  readVariable(path: string): Uint8Array;
  readVariable(path: string, encoding: 'utf8'): string;
  readVariable(path: string, encoding?: 'utf8'): Uint8Array | string {
    const bytes = readRange(this.#sourceOf(path), 0, this.usedLength(path));
    return encoding ? fromUtf8(bytes) : bytes;
  }

  flush(): void {
    this.#driver.flush();
  }

  close(): void {
    this.#driver.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  #sourceOf(path: string): ByteSource {
    return contentOf(this, path, this.findFile('read', path).stat.size);
  }

  #spaceOf(call: string, path: string, neededBytes: number): number {
    if (this.readOnly) throw fileError('EROFS', call, path);
    const { size } = this.findFile(call, path).stat;
    if (neededBytes <= size) return size;
    throw fileError('EFBIG', call, path, `${neededBytes} bytes do not fit in the file's ${size}`);
  }
}

function totalSize(ranges: readonly ByteRange[]): number {
  return ranges.reduce((sum, { size }) => sum + size, 0);
}
