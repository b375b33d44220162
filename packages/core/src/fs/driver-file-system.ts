import { runSynchronously, invalid, wholeNumber } from '../base/arguments.ts';
import type { Steps } from '../base/steps.ts';
import { checkPosition } from '../device/device.ts';
import { checkBytes, checkContent, sizeOf } from './content.ts';
import { checkIsFile, DriverReader, type Found } from './driver-reader.ts';
import type { DriverWriter, NewEntry } from './driver.ts';
import { fileError } from './file-error.ts';
import type {
  ByteSource,
  Capabilities,
  FileSystem,
  Metadata,
  SpecialFile,
  WriteOptions,
} from './file-system.ts';
import {
  checkMetadata,
  DEFAULT_DIRECTORY_MODE,
  DEFAULT_FILE_MODE,
  SYMLINK_MODE,
  timeToMs,
} from './metadata.ts';
import { checkPath, isWithin } from './path.ts';
import { resolve, type Place } from './resolve.ts';

const SPECIAL_TYPES: unknown[] = ['character-device', 'block-device', 'fifo', 'socket'];

const LACKING: Partial<Record<keyof Capabilities, string>> = {
  symlinks: 'the format has no symlinks',
  hardLinks: 'the format has no hard links',
  specialFiles: 'the format has no special files',
  modes: 'the format keeps no modes',
  owners: 'the format keeps no owners',
  times: 'the format keeps no times',
  byteNames: 'the format takes only UTF-8 names',
  resizing: "the image's names and lengths are fixed when it is built",
};

/** Keeps `rm` of `a/..` from taking a directory that the caller did not name. */
function checkIsNamed(call: string, path: string): void {
  if (!/(?:^|\/)\.\.?\/*$/.test(path)) return;
  throw fileError('EINVAL', call, path, 'the path ends in "." or ".."');
}

/** The rules of POSIX, written once over each format's `Driver`. */
export class DriverFileSystem extends DriverReader implements FileSystem {
  writeFile(
    path: string,
    content: string | Uint8Array | ByteSource,
    options: WriteOptions = {},
  ): void {
    const checked = checkContent(content);
    const { mode, ...metadata } = checkMetadata(options);
    this.#change('writeFile', path, (writer) => {
      const file = this.#fileOrCreate(writer, 'writeFile', path, checked, options);
      if (!file) return;
      if (sizeOf(checked) !== file.stat.size) this.#need('resizing', 'writeFile', path);
      writer.replace(file.path, checked, metadata);
    });
  }

  /** @internal */
  *writeInSteps(path: string, content: ByteSource, options?: WriteOptions): Steps<void> {
    const { writer } = this.driver;
    this.writeFile(path, writer?.stage ? yield* writer.stage(content) : content, options);
  }

  appendFile(path: string, content: string | Uint8Array, options: WriteOptions = {}): void {
    const bytes = checkBytes(content);
    this.#change('appendFile', path, (writer) => {
      const file = this.#fileOrCreate(writer, 'appendFile', path, bytes, options);
      if (file) this.#writeAt(writer, 'appendFile', file, bytes, file.stat.size);
    });
  }

  write(path: string, bytes: Uint8Array, at: number): void {
    const checked = checkBytes(bytes);
    checkPosition(at);
    this.#change('write', path, (writer) =>
      this.#writeAt(writer, 'write', this.findFile('write', path), checked, at),
    );
  }

  truncate(path: string, size = 0): void {
    wholeNumber('`size`', size);
    this.#change('truncate', path, (writer) => {
      const file = this.findFile('truncate', path);
      if (size === file.stat.size) return;
      this.#need('resizing', 'truncate', path);
      writer.truncate(file.path, size);
    });
  }

  mkdir(path: string, options: Metadata & { recursive?: boolean } = {}): string | undefined {
    const entry = { mode: DEFAULT_DIRECTORY_MODE, ...checkMetadata(options) };
    const { recursive = false } = options;
    return this.#change('mkdir', path, (writer) => {
      const place = resolve(
        this.driver,
        'mkdir',
        checkPath(path).replace(/(?<=[^/])\/+$/, ''),
        false,
      );
      if (recursive && place.stat && this.find('mkdir', path, true).stat.type === 'directory')
        return;
      this.#create(writer, 'mkdir', path, place, { ...entry, type: 'directory' }, recursive);
      return place.missingParents[0] ?? place.path;
    });
  }

  rmdir(path: string): void {
    this.#remove('rmdir', path, (found) => {
      if (found.stat.type !== 'directory') throw fileError('ENOTDIR', 'rmdir', path);
      this.#checkEmpty('rmdir', found.path);
    });
  }

  unlink(path: string): void {
    this.#remove('unlink', path, ({ stat }) => {
      if (stat.type === 'directory') throw fileError('EISDIR', 'unlink', path);
    });
  }

  rm(path: string, { recursive = false, force = false } = {}): void {
    // The empty commit makes sure of an earlier writer's removal, which may not be durable yet.
    if (force && !this.exists(path)) return this.batch(() => undefined);
    this.#remove('rm', path, ({ stat }) => {
      if (stat.type === 'directory' && !recursive) throw fileError('EISDIR', 'rm', path);
    });
  }

  rename(from: string, to: string): void {
    this.#change('rename', from, (writer) => {
      // The checks come in the order of Linux's.
      const place = resolve(this.driver, 'rename', from, false);
      if (place.missingParents.length > 0) throw fileError('ENOENT', 'rename', from);
      const { path, stat, missingParents } = resolve(this.driver, 'rename', to, false);
      if (!place.stat) throw fileError('ENOENT', 'rename', from);
      const source = { path: place.path, stat: place.stat };
      const isDirectory = source.stat.type === 'directory';
      if (missingParents.length > 0) throw fileError('ENOENT', 'rename', to);
      if (source.path === '/' || path === '/') throw fileError('EBUSY', 'rename', '/');
      checkIsNamed('rename', from);
      // POSIX leaves two names of one file as they are.
      if (path === source.path || (stat && stat.nlink > 1 && stat.ino === source.stat.ino)) return;
      if (isWithin(path, source.path)) {
        throw fileError('EINVAL', 'rename', to, 'a directory cannot move into itself');
      }
      if (isWithin(source.path, path)) throw fileError('ENOTEMPTY', 'rename', to);
      if (stat && isDirectory !== (stat.type === 'directory')) {
        throw fileError(isDirectory ? 'ENOTDIR' : 'EISDIR', 'rename', to);
      }
      if (stat && isDirectory) this.#checkEmpty('rename', path);
      this.#checkNewName('rename', to, path, isDirectory);
      if (stat) writer.remove(path);
      writer.rename(source.path, path);
    });
  }

  symlink(target: string, path: string, metadata: Metadata = {}): void {
    const checked = checkPath(target);
    if (checked === '') throw fileError('ENOENT', 'symlink', path, 'the target is empty');
    if (!checked.isWellFormed()) this.#need('byteNames', 'symlink', path);
    const entry = { ...checkMetadata(metadata), mode: SYMLINK_MODE, target: checked };
    this.#add('symlink', 'symlinks', path, { ...entry, type: 'symlink' });
  }

  link(existing: string, path: string): void {
    this.#change('link', path, (writer) => {
      this.#need('hardLinks', 'link', path);
      const source = this.find('link', existing, false);
      const place = resolve(this.driver, 'link', path, false);
      this.#checkFree('link', path, place, false);
      if (source.stat.type === 'directory') throw fileError('EPERM', 'link', existing);
      this.#checkNewName('link', path, place.path, false);
      writer.link(source.path, place.path);
    });
  }

  mknod(path: string, { type, rdev = 0, ...metadata }: SpecialFile): void {
    if (!SPECIAL_TYPES.includes(type)) throw invalid('`type`', 'a device, fifo or socket', type);
    const entry = { mode: DEFAULT_FILE_MODE, ...checkMetadata(metadata), type };
    this.#add('mknod', 'specialFiles', path, { ...entry, rdev: wholeNumber('`rdev`', rdev) });
  }

  chmod(path: string, mode: number): void {
    this.#set('chmod', 'modes', path, { mode: wholeNumber('`mode`', mode) });
  }

  chown(path: string, uid: number, gid: number): void {
    // As in POSIX, -1 leaves an id as it is.
    const idOf = (what: string, id: number): number | undefined =>
      id === -1 ? undefined : wholeNumber(what, id);
    this.#set('chown', 'owners', path, { uid: idOf('`uid`', uid), gid: idOf('`gid`', gid) });
  }

  utimes(path: string, atime: Date | number, mtime: Date | number): void {
    this.#set('utimes', 'times', path, { atimeMs: timeToMs(atime), mtimeMs: timeToMs(mtime) });
  }

  setMetadata(path: string, metadata: Metadata): void {
    const checked = checkMetadata(metadata);
    this.#change('setMetadata', path, (writer) =>
      writer.setMetadata(this.find('setMetadata', path, false).path, checked),
    );
  }

  batch<T>(work: () => T): T {
    const run = (): T => runSynchronously(work);
    return this.driver.writer ? this.driver.writer.transaction(run) : run();
  }

  #change<T>(call: string, path: string, work: (writer: DriverWriter) => T): T {
    const { writer } = this.driver;
    if (!writer) throw fileError('EROFS', call, path);
    return writer.transaction(() => work(writer));
  }

  #need(capability: keyof Capabilities, call: string, path: string): void {
    if (!this.capabilities[capability]) throw fileError('ENOTSUP', call, path, LACKING[capability]);
  }

  /** Returns the file that is there, or else makes one with `content`. */
  #fileOrCreate(
    writer: DriverWriter,
    call: string,
    given: string,
    content: Uint8Array | ByteSource,
    options: WriteOptions,
  ): Found | undefined {
    const { exclusive = false, recursive = this.capabilities.implicitParents } = options;
    const place = resolve(this.driver, call, given, !exclusive);
    const { path, stat } = place;
    if (stat && !exclusive) {
      checkIsFile(call, given, stat);
      return { path, stat };
    }
    const entry = { mode: DEFAULT_FILE_MODE, ...checkMetadata(options), content };
    this.#create(writer, call, given, place, { ...entry, type: 'file' }, recursive);
    return undefined;
  }

  #writeAt(writer: DriverWriter, call: string, file: Found, bytes: Uint8Array, at: number): void {
    if (bytes.length === 0) return;
    if (!Number.isSafeInteger(at + bytes.length)) throw fileError('EFBIG', call, file.path);
    if (at + bytes.length > file.stat.size) this.#need('resizing', call, file.path);
    writer.write(file.path, bytes, at);
  }

  #add(call: string, capability: keyof Capabilities, path: string, entry: NewEntry): void {
    this.#change(call, path, (writer) => {
      this.#need(capability, call, path);
      this.#create(writer, call, path, resolve(this.driver, call, path, false), entry, false);
    });
  }

  #create(
    writer: DriverWriter,
    call: string,
    given: string,
    place: Place,
    entry: NewEntry,
    makeParents: boolean,
  ): void {
    this.#checkFree(call, given, place, makeParents);
    this.#checkNewName(call, given, place.path, entry.type === 'directory');
    for (const parent of place.missingParents) {
      writer.create(parent, { type: 'directory', mode: DEFAULT_DIRECTORY_MODE });
    }
    writer.create(place.path, entry);
  }

  #checkFree(call: string, given: string, place: Place, makeParents: boolean): void {
    if (place.stat) throw fileError('EEXIST', call, given);
    if (place.missingParents.length > 0 && !makeParents) throw fileError('ENOENT', call, given);
  }

  #checkNewName(call: string, given: string, path: string, isDirectory: boolean): void {
    if (!isDirectory && /\/\.?$/.test(given)) {
      throw fileError(call === 'rename' ? 'ENOTDIR' : 'EISDIR', call, given);
    }
    this.#need('resizing', call, given);
    if (!path.isWellFormed()) this.#need('byteNames', call, given);
  }

  #checkEmpty(call: string, path: string): void {
    if (this.driver.list(path).length > 0) throw fileError('ENOTEMPTY', call, path);
  }

  #remove(call: string, path: string, check: (found: Found) => void): void {
    this.#change(call, path, (writer) => {
      const found = this.find(call, path, false);
      if (found.path === '/' && call !== 'unlink') throw fileError('EBUSY', call, path);
      check(found);
      checkIsNamed(call, path);
      this.#need('resizing', call, path);
      writer.remove(found.path);
    });
  }

  #set(call: string, capability: keyof Capabilities, path: string, metadata: Metadata): void {
    const checked = checkMetadata(metadata);
    this.#change(call, path, (writer) => {
      this.#need(capability, call, path);
      writer.setMetadata(this.find(call, path, true).path, checked);
    });
  }
}
