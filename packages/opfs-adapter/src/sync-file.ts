import type { OffshootError } from '@offshoot/core/base/errors.ts';
import { fromBrowserError } from './browser-error.ts';
import { retryWhileBusy } from './web-lock.ts';

/** `FileSystemSyncAccessHandle`, which TypeScript declares for workers only. */
export interface SyncHandle {
  getSize(): number;
  read(into: Uint8Array, options: { at: number }): number;
  write(bytes: Uint8Array, options: { at: number }): number;
  truncate(size: number): void;
  flush(): void;
  close(): void;
}

type WorkerFileHandle = FileSystemFileHandle & { createSyncAccessHandle(): Promise<SyncHandle> };

export async function openSyncFile(file: FileSystemFileHandle, name: string): Promise<SyncFile> {
  const handle = await retryWhileBusy(() => (file as WorkerFileHandle).createSyncAccessHandle());
  return new SyncFile(handle, name);
}

/** An OPFS file as a device, without the contract's refusals. Each call is one call to OPFS. */
export class SyncFile {
  readonly #handle: SyncHandle;
  readonly #name: string;
  /** The handle is exclusive, so the size is asked for only at first and after a failure. */
  #knownSize: number | undefined;

  constructor(handle: SyncHandle, name: string) {
    this.#handle = handle;
    this.#name = name;
  }

  get size(): number {
    try {
      return (this.#knownSize ??= this.#handle.getSize());
    } catch (error) {
      throw this.#failure(error, 'measure');
    }
  }

  read(into: Uint8Array, at: number): number {
    const length = Math.min(into.length, this.size - at);
    let done = 0;
    try {
      while (done < length) {
        const count = this.#handle.read(done === 0 ? into : into.subarray(done), { at: at + done });
        // The bytes are there, so this is a failure that must not pass for the end of the file.
        if (count <= 0 || count > length - done) throw new Error(`byte ${at + done} is unreadable`);
        done += count;
      }
    } catch (error) {
      throw this.#failure(error, 'read');
    }
    return done;
  }

  write(bytes: Uint8Array, at: number): void {
    const size = Math.max(this.size, at + bytes.length);
    try {
      const count = this.#handle.write(bytes, { at });
      // On a full disk browsers return a short count, or in Chromium a huge one, and do not throw.
      if (count !== bytes.length) {
        throw new DOMException(`Wrote ${count} of ${bytes.length} bytes.`, 'QuotaExceededError');
      }
    } catch (error) {
      throw this.#failure(error, 'write');
    }
    this.#knownSize = size;
  }

  truncate(size: number): void {
    try {
      this.#handle.truncate(size);
    } catch (error) {
      throw this.#failure(error, 'resize');
    }
    this.#knownSize = size;
  }

  flush(): void {
    try {
      this.#handle.flush();
    } catch (error) {
      throw this.#failure(error, 'flush');
    }
  }

  close(): void {
    this.#handle.close();
  }

  #failure(error: unknown, verb: string): OffshootError {
    this.#knownSize = undefined;
    return fromBrowserError(error, `${verb} ${this.#name}`);
  }
}
