import { ByteBuffer } from '../../base/byte-buffer.ts';
import { frameHeader, type Frame, type FrameHead } from './frame.ts';

/** A header that announces more than the limit. Nothing after it is read. */
export interface Oversized extends FrameHead {
  length: number;
}

/** Finds the frames in a stream that may be cut anywhere. It keeps the chunks that it is given. */
export class FrameReader {
  readonly #maxBodyBytes: number;
  readonly #chunks: Uint8Array[] = [];
  #unreadBytes = 0;
  /** Grows as bytes arrive, so that a header alone claims no memory. */
  #partial = new ByteBuffer();
  #header: Oversized | undefined;

  constructor(maxBodyBytes: number) {
    this.#maxBodyBytes = maxBodyBytes;
  }

  /** The bytes that `next` has not looked at yet. */
  get unreadBytes(): number {
    return this.#unreadBytes;
  }

  get isBetweenFrames(): boolean {
    return this.#unreadBytes === 0 && this.#partial.length === 0 && !this.#header;
  }

  push(chunk: Uint8Array): void {
    if (chunk.length === 0) return;
    this.#chunks.push(chunk);
    this.#unreadBytes += chunk.length;
  }

  /** `undefined` until more has arrived. */
  next(): Frame | Oversized | undefined {
    if (!this.#header) {
      const bytes = this.#take(frameHeader.size);
      if (!bytes) return undefined;
      this.#header = frameHeader.read(bytes, 0);
    }
    const { length, type, flags, requestId } = this.#header;
    if (length > this.#maxBodyBytes) return this.#header;
    const body = this.#take(length);
    if (!body) return undefined;
    this.#header = undefined;
    return { type, flags, requestId, body };
  }

  #take(count: number): Uint8Array | undefined {
    while (this.#partial.length < count) {
      const chunk = this.#chunks[0];
      if (!chunk) return undefined;
      const piece = chunk.subarray(0, count - this.#partial.length);
      if (piece.length === chunk.length) this.#chunks.shift();
      else this.#chunks[0] = chunk.subarray(piece.length);
      this.#unreadBytes -= piece.length;
      if (piece.length === count) return piece;
      this.#partial.append(piece);
    }
    const bytes = this.#partial.view();
    this.#partial = new ByteBuffer();
    return bytes;
  }
}
