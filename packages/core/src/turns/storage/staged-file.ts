import { ByteBuffer } from '../../base/byte-buffer.ts';
import { assert, OffshootError } from '../../base/errors.ts';
import type { Device } from '../../device/device.ts';
import { TABLE_FILES, TABLE_NAMES, type TableName } from '../file-names.ts';
import { ReadBehind } from './read-behind.ts';

export type TableFiles = Record<TableName, StagedFile>;

export function stageFiles(deviceOf: (name: TableName, index: number) => Device): TableFiles {
  const staged = TABLE_NAMES.map((name, index) => [
    name,
    new StagedFile(TABLE_FILES[name], deviceOf(name, index)),
  ]);
  return Object.fromEntries(staged) as TableFiles;
}

/**
 * An append-only file whose newest bytes are in memory until a checkpoint. Loading may also cut
 * it, to drop a torn tail or rebuild an index. None of this touches the device.
 */
export class StagedFile {
  readonly name: string;
  device: Device;
  /** The length that is known to have been written whole: a bad record within it is not a tear. */
  vouchedSize = 0;
  /** How much of the device counts. The tail follows it. */
  #baseSize: number;
  readonly #tail = new ByteBuffer();
  readonly #behind = new ReadBehind();
  #isWalkingBack = false;
  #committedSize: number;
  #isCutUncommitted = false;

  constructor(name: string, device: Device) {
    this.name = name;
    this.device = device;
    this.#baseSize = this.#committedSize = device.size;
  }

  get size(): number {
    return this.#baseSize + this.#tail.length;
  }

  get stagedBytes(): number {
    return this.#tail.length;
  }

  get uncommittedBytes(): number {
    return this.size - this.#committedSize;
  }

  get isUncommitted(): boolean {
    return this.#isCutUncommitted || this.uncommittedBytes > 0;
  }

  read(into: Uint8Array, at: number): number {
    const count = Math.max(0, Math.min(into.length, this.size - at));
    const fromDevice = Math.max(0, Math.min(count, this.#baseSize - at));
    if (fromDevice > 0 && this.#readDevice(into.subarray(0, fromDevice), at) < fromDevice) {
      throw new OffshootError('EIO', `${this.name} shrank while it was open: open it again.`);
    }
    if (fromDevice < count) {
      const start = at + fromDevice - this.#baseSize;
      into.set(this.#tail.view(start, start + count - fromDevice), fromDevice);
    }
    return count;
  }

  /** While this is on, neighbouring reads share a call to the device. Nothing may be written. */
  setWalkingBack(isOn: boolean): void {
    this.#isWalkingBack = isOn;
    this.#behind.forget();
  }

  append(bytes: Uint8Array): void {
    this.#tail.append(bytes);
  }

  /** Appends `count` bytes for the caller to fill at once. */
  extend(count: number): Uint8Array {
    return this.#tail.extend(count);
  }

  cut(size: number): void {
    if (size >= this.size) return;
    this.#baseSize = Math.min(this.#baseSize, size);
    this.#tail.truncate(size - this.#baseSize);
    this.vouchedSize = Math.min(this.vouchedSize, size);
    if (size < this.#committedSize) {
      this.#committedSize = size;
      this.#isCutUncommitted = true;
    }
  }

  /** What the journal lacks: from `at` on, the file is exactly `bytes`. */
  uncommitted(): { at: number; bytes: Uint8Array } {
    const at = this.#committedSize;
    return { at, bytes: this.#tail.view(at - this.#baseSize) };
  }

  markCommitted(): void {
    this.#committedSize = this.size;
    this.#isCutUncommitted = false;
  }

  /** Writes the tail to the device, and says whether there was anything to do. */
  writeOut(): boolean {
    assert(!this.isUncommitted, 'a commit before a checkpoint');
    const isCut = this.device.size > this.#baseSize;
    if (isCut) this.device.truncate(this.#baseSize);
    if (this.#tail.length > 0) this.device.write(this.#tail.view(), this.#baseSize);
    return isCut || this.#tail.length > 0;
  }

  /** Lets go of the tail. Until then, a failed checkpoint can be repeated from memory. */
  settle(): void {
    this.#baseSize = this.vouchedSize = this.size;
    this.#tail.truncate(0);
  }

  #readDevice(into: Uint8Array, at: number): number {
    const { device } = this;
    return this.#isWalkingBack ? this.#behind.read(device, into, at) : device.read(into, at);
  }
}
