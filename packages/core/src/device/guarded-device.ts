import { OffshootError } from '../base/errors.ts';
import { checkPosition, type Device } from './device.ts';

/** What a platform supplies. It never sees a bad position, or any call after `close`. */
export type RawDevice = RawReader | (RawReader & RawWriter);
type RawReader = Pick<Device, 'size' | 'read'> & { close?(): void };
type RawWriter = Pick<Device, 'write' | 'truncate' | 'flush'>;

export interface GuardOptions {
  /** Names the device in errors. */
  name: string;
  /** Refuses changes even if the raw device could make them. */
  readOnly?: boolean;
  onClose?: () => void;
}

export function readOnlyError(name: string): OffshootError {
  return new OffshootError('EROFS', `${name} is open read-only. Open it for writing to change it.`);
}

export function closedError(name: string): OffshootError {
  return new OffshootError('ECLOSED', `${name} is closed.`);
}

/** Adds the refusals of the `Device` contract, so that they are the same on every platform. */
export class GuardedDevice implements Device {
  readonly #raw: RawReader;
  readonly #writer: RawWriter | undefined;
  readonly #options: GuardOptions;
  #closed = false;

  constructor(raw: RawDevice, options: GuardOptions) {
    this.#raw = raw;
    this.#writer = 'write' in raw && !options.readOnly ? raw : undefined;
    this.#options = options;
  }

  get size(): number {
    this.#checkOpen();
    return this.#raw.size;
  }

  read(into: Uint8Array, at: number): number {
    this.#checkOpen();
    checkPosition(at);
    return into.length === 0 ? 0 : this.#raw.read(into, at);
  }

  write(bytes: Uint8Array, at: number): void {
    const writer = this.#writerAt(at);
    if (bytes.length > 0) writer.write(bytes, at);
  }

  truncate(size: number): void {
    this.#writerAt(size).truncate(size);
  }

  flush(): void {
    this.#checkOpen();
    this.#writer?.flush();
  }

  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#options.onClose?.();
    this.#raw.close?.();
  }

  #checkOpen(): void {
    if (this.#closed) throw closedError(this.#options.name);
  }

  #writerAt(at: number): RawWriter {
    this.#checkOpen();
    if (!this.#writer) throw readOnlyError(this.#options.name);
    checkPosition(at);
    return this.#writer;
  }
}
