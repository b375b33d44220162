import { fromUtf8 } from '../base/bytes.ts';
import { checkPosition } from '../device/device.ts';
import type { Driver } from './driver.ts';
import { fileError } from './file-error.ts';
import type { Capabilities, DirectoryEntry, FileStat } from './file-system.ts';
import { hasCode } from '../base/errors.ts';
import { resolve } from './resolve.ts';

/** The most that `node:fs` reads whole, and that every engine fits in one array. */
const MAX_WHOLE_FILE_BYTES = 2 ** 31 - 1;
/** Below V8's limit on a string's length. */
const MAX_TEXT_FILE_BYTES = 2 ** 29 - 24;

export interface Found {
  path: string;
  stat: FileStat;
}

/** The reading half of `DriverFileSystem`. */
export class DriverReader {
  /** @internal */
  protected readonly driver: Driver;

  /** @internal */
  constructor(driver: Driver) {
    this.driver = driver;
  }

  get capabilities(): Readonly<Capabilities> {
    return this.driver.capabilities;
  }

  get readOnly(): boolean {
    return !this.driver.writer;
  }

  stat(path: string): FileStat {
    return this.find('stat', path, true).stat;
  }

  lstat(path: string): FileStat {
    const { stat } = this.find('lstat', path, false);
    // A trailing slash asks for the directory that a symlink leads to.
    return stat.type === 'symlink' && path.endsWith('/') ? this.stat(path) : stat;
  }

  exists(path: string): boolean {
    try {
      return resolve(this.driver, 'lstat', path, false).stat !== undefined;
    } catch (error) {
      if (hasCode(error, 'ENOENT', 'ENOTDIR', 'ELOOP')) return false;
      throw error;
    }
  }

  readdir(path: string): string[] {
    return this.list(path).map(({ name }) => name);
  }

  list(path: string): DirectoryEntry[] {
    const found = this.find('readdir', path, true);
    if (found.stat.type !== 'directory') throw fileError('ENOTDIR', 'readdir', path);
    return this.driver.list(found.path);
  }

  /** @internal */
  countRepeats(path: string): number {
    return this.driver.countRepeats?.(this.realpath(path)) ?? 0;
  }

  readlink(path: string): string {
    const found = this.find('readlink', path, false);
    if (found.stat.type !== 'symlink') throw fileError('EINVAL', 'readlink', path, 'not a symlink');
    return this.driver.readlink(found.path);
  }

  realpath(path: string): string {
    return this.find('realpath', path, true).path;
  }

  readFile(path: string): Uint8Array;
  readFile(path: string, encoding: 'utf8'): string;
  readFile(path: string, encoding?: 'utf8'): Uint8Array | string {
    const { path: real, stat } = this.findFile('readFile', path);
    checkWholeSize('readFile', path, stat.size, encoding !== undefined);
    const bytes = new Uint8Array(stat.size);
    // A folder's file may have shrunk since its lookup.
    const count = stat.size > 0 ? this.driver.read(real, bytes, 0, stat) : 0;
    const found = count < bytes.length ? bytes.slice(0, count) : bytes;
    return encoding ? fromUtf8(found) : found;
  }

  read(path: string, into: Uint8Array, at: number): number {
    checkPosition(at);
    const { path: real, stat } = this.findFile('read', path);
    const length = Math.min(into.length, stat.size - at);
    return length > 0 ? this.driver.read(real, into.subarray(0, length), at, stat) : 0;
  }

  /** @internal */
  protected find(call: string, given: string, follow: boolean): Found {
    const { path, stat } = resolve(this.driver, call, given, follow);
    if (!stat) throw fileError('ENOENT', call, given);
    return { path, stat };
  }

  /** @internal */
  protected findFile(call: string, given: string): Found {
    const found = this.find(call, given, true);
    checkIsFile(call, given, found.stat);
    return found;
  }
}

export function checkWholeSize(call: string, path: string, size: number, isText: boolean): void {
  if (size <= (isText ? MAX_TEXT_FILE_BYTES : MAX_WHOLE_FILE_BYTES)) return;
  throw fileError('EFBIG', call, path, `${size} bytes must be read in smaller ranges`);
}

export function checkIsFile(call: string, path: string, { type }: FileStat): void {
  if (type === 'directory') throw fileError('EISDIR', call, path);
  if (type !== 'file') throw fileError('EINVAL', call, path, `a ${type} has no content`);
}
