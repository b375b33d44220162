import {
  closeSync,
  constants,
  fdatasyncSync,
  fstatSync,
  ftruncateSync,
  openSync,
  readSync,
  writeSync,
} from 'node:fs';
import { OffshootError } from '@offshoot/core/base/errors.ts';
import { MIB } from '@offshoot/core/base/limits.ts';
import { fromSystemError } from './system-error.ts';

/** Node refuses lengths of 2 GiB and more. */
const MAX_CALL_BYTES = 1024 * MIB;

export interface FileMode {
  readOnly: boolean;
  create: boolean;
}

/** A file descriptor as a device, without the contract's refusals. */
export class RawFile {
  readonly #path: string;
  readonly #descriptor: number;
  readonly #readOnly: boolean;
  /** A writer is alone, so it can keep count. A reader has to ask, and so does a failed writer. */
  #knownSize: number | undefined;

  constructor(path: string, { readOnly, create }: FileMode) {
    const { O_CREAT, O_NONBLOCK, O_RDONLY, O_RDWR } = constants;
    // Without O_NONBLOCK, opening a pipe would wait for its other end.
    const flags = (readOnly ? O_RDONLY : O_RDWR) | (create ? O_CREAT : 0) | O_NONBLOCK;
    this.#path = path;
    this.#readOnly = readOnly;
    this.#descriptor = openSync(path, flags);
    const stats = fstatSync(this.#descriptor);
    if (stats.isFile()) return;
    closeSync(this.#descriptor);
    throw stats.isDirectory()
      ? new OffshootError('ENOENT', `Cannot open ${path}: it is a folder, not a file.`)
      : new OffshootError('EINVAL', `${path} is not a regular file. Copy it to one first.`);
  }

  get size(): number {
    if (this.#knownSize !== undefined) return this.#knownSize;
    try {
      const { size } = fstatSync(this.#descriptor);
      if (!this.#readOnly) this.#knownSize = size;
      return size;
    } catch (error) {
      throw this.#failure(error, 'measure');
    }
  }

  read(into: Uint8Array, at: number): number {
    const length = Math.min(into.length, (this.#knownSize ?? Number.MAX_SAFE_INTEGER) - at);
    let done = 0;
    try {
      while (done < length) {
        const wanted = Math.min(length - done, MAX_CALL_BYTES);
        const count = readSync(this.#descriptor, into, done, wanted, at + done);
        if (count === 0) break;
        done += count;
      }
    } catch (error) {
      throw this.#failure(error, 'read');
    }
    return done;
  }

  write(bytes: Uint8Array, at: number): void {
    try {
      // A filling disk first cuts a write short; the next call then says why.
      for (let done = 0; done < bytes.length;) {
        const wanted = Math.min(bytes.length - done, MAX_CALL_BYTES);
        const count = writeSync(this.#descriptor, bytes, done, wanted, at + done);
        if (count === 0) throw new Error('the system took no bytes');
        done += count;
      }
    } catch (error) {
      throw this.#failure(error, 'write');
    }
    if (this.#knownSize !== undefined) {
      this.#knownSize = Math.max(this.#knownSize, at + bytes.length);
    }
  }

  truncate(size: number): void {
    try {
      ftruncateSync(this.#descriptor, size);
    } catch (error) {
      throw this.#failure(error, 'resize');
    }
    this.#knownSize = size;
  }

  flush(): void {
    try {
      fdatasyncSync(this.#descriptor);
    } catch (error) {
      throw this.#failure(error, 'flush');
    }
  }

  close(): void {
    try {
      closeSync(this.#descriptor);
    } catch (error) {
      throw this.#failure(error, 'close');
    }
  }

  #failure(error: unknown, verb: string): OffshootError {
    this.#knownSize = undefined;
    return fromSystemError(error, `${verb} ${this.#path}`);
  }
}
