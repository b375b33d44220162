import { OffshootError } from '../base/errors.ts';

/**
 * One run of bytes that is read and written by range. Every engine is built on this alone.
 * Failures are `OffshootError`s: `ENOSPC`, `EIO`, `EROFS`, `ECLOSED`, or `EINVAL` for a position
 * that is not a whole number from zero up.
 */
export interface Device {
  readonly size: number;
  /** Returns the number of bytes read, which is short only at the end of the device. */
  read(into: Uint8Array, at: number): number;
  /** Writes all of it or throws. A gap before `at` reads as zeros. `bytes` is not kept. */
  write(bytes: Uint8Array, at: number): void;
  /** Shrinks the device, or grows it with zeros. */
  truncate(size: number): void;
  /** Until this returns, earlier writes may be lost, torn or reordered. */
  flush(): void;
  /** Does not flush. Closing twice is harmless. */
  close(): void;
}

/**
 * A folder of named devices. Names are relative and may hold `/`. There is no rename, because
 * OPFS has no portable one. A writable volume is its folder's only writer until it is closed.
 */
export interface Volume {
  /** If true, nothing here creates, changes or removes a byte. */
  readonly readOnly: boolean;
  /**
   * Rejects with `ENOENT` if there is no such device, unless `create` is set, and with `ELOCKED`
   * if a writable volume has it open already. A created device survives a crash once it is flushed.
   */
  open(name: string, options?: { create?: boolean }): Promise<Device>;
  /** The names of all devices, sorted. */
  list(): Promise<string[]>;
  /** Removes a device that is not open. A missing one is no error. */
  remove(name: string): Promise<void>;
  /** Closes every device that is still open, and lets the next writer in. */
  close(): Promise<void>;
}

export function checkPosition(at: number): void {
  if (!Number.isSafeInteger(at) || at < 0) {
    throw new OffshootError('EINVAL', `A position is a whole number from zero up, not ${at}.`);
  }
}

/** Keeps a name inside its volume on every platform. */
export function checkDeviceName(name: string): void {
  if (name.split('/').some((part) => /^\.{0,2}$|[\\\0]/.test(part))) {
    throw new OffshootError(
      'EINVAL',
      `${JSON.stringify(name)} is not a device name: use a relative path without "." or "..".`,
    );
  }
}

/** Reads up to `length` bytes into a fresh array, which is shorter at the end of the device. */
export function readRange(
  device: Pick<Device, 'size' | 'read'>,
  at: number,
  length: number,
): Uint8Array {
  const bytes = new Uint8Array(Math.max(0, Math.min(length, device.size - at)));
  const count = device.read(bytes, at);
  return count === bytes.length ? bytes : bytes.subarray(0, count);
}

/** Comes before an image is written, so that no older one is overwritten. */
export function checkEmpty(device: Pick<Device, 'size'>, name: string): void {
  if (device.size === 0) return;
  throw new OffshootError('EEXIST', `${name} is not empty. Give a new file or an empty device.`);
}
