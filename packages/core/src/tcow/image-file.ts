import { OffshootError } from '../base/errors.ts';
import { MIB } from '../base/limits.ts';
import type { Device } from '../device/device.ts';
import { writeAgain } from '../device/write-again.ts';
import type { FoundTrailer } from './find-trailer.ts';
import { encodeTrailer, type Trailer } from './trailer.ts';

/** Flushing or cutting this much takes about ten milliseconds, during which other calls wait. */
export const STRIDE_BYTES = 8 * MIB;

/**
 * The device of an open image, which always ends with a valid trailer.
 *
 * New layers go where the trailer is. So `makeRoom` first makes a copy of it durable further out.
 * What is then written before that copy belongs to no layer, until `commit` writes the new trailer
 * and cuts the copy off. That one truncation is the switch from the old image to the new.
 */
export class ImageFile {
  readonly device: Device;
  readonly name: string;
  trailer: Trailer;
  trailerAt: number;
  /** Where the footer ends. Anything after it is a torn tail. */
  end: number;
  #failure: { cause: unknown } | undefined;
  #isVouched = false;
  #unflushedBytes = 0;

  constructor(device: Device, name: string, { trailer, at, end }: FoundTrailer) {
    this.device = device;
    this.name = name;
    this.trailer = trailer;
    this.trailerAt = at;
    this.end = end;
  }

  get hasFailed(): boolean {
    return this.#failure !== undefined;
  }

  checkWritable(): void {
    if (!this.#failure) return;
    const finding = 'could not be flushed, so what the disk holds is unknown. Open it again.';
    throw new OffshootError('EIO', `${this.name} ${finding}`, this.#failure);
  }

  /** Makes the image that was found durable: its trailer and size may be in the system's cache alone. */
  vouch(): void {
    this.checkWritable();
    if (this.#isVouched) return;
    writeAgain(this.device, this.trailerAt, this.end - this.trailerAt);
    // This also drops a torn tail. Readers look past one, but not two.
    this.#cut(this.end);
    this.#isVouched = true;
  }

  /** Moves the trailer to `end` or beyond, and `slackBytes` further if it has to move at all. */
  makeRoom(end: number, slackBytes = 0): void {
    this.vouch();
    if (this.trailerAt >= end) return;
    const at = Math.max(end + slackBytes, this.end);
    const copy = encodeTrailer(this.trailer, at, true);
    try {
      this.device.write(copy, at);
    } catch (error) {
      this.#cut(this.end);
      throw error;
    }
    this.#flush();
    this.trailerAt = at;
    this.end = at + copy.length;
  }

  /** Makes room for layers up to `at`, and for the trailer that will follow them. */
  prepare(trailer: Trailer, at: number): void {
    this.makeRoom(at + encodeTrailer(trailer, at).length);
  }

  /** Writes part of a layer, in room that was made for it. */
  write(bytes: Uint8Array, at: number): void {
    this.device.write(bytes, at);
    this.#unflushedBytes += bytes.length;
    if (this.#unflushedBytes >= STRIDE_BYTES) this.#flush();
  }

  /** `onDurable` runs once the new layers are safe, and while the old ones are still there. */
  commit(trailer: Trailer, at: number, onDurable?: () => void): void {
    const bytes = encodeTrailer(trailer, at);
    this.makeRoom(at + bytes.length);
    this.device.write(bytes, at);
    this.#flush();
    onDurable?.();
    this.#cut(at + bytes.length);
    this.trailer = trailer;
    this.trailerAt = at;
    this.end = at + bytes.length;
  }

  #flush(): void {
    this.#surely(() => this.device.flush());
    this.#unflushedBytes = 0;
  }

  #cut(size: number): void {
    this.#surely(() => {
      this.device.truncate(size);
      this.device.flush();
    });
  }

  /** A write can be tried again. After a failed flush, a later one may succeed and still lose data. */
  #surely(work: () => void): void {
    try {
      work();
    } catch (cause) {
      this.#failure = { cause };
      throw cause;
    }
  }
}
