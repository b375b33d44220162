import { OffshootError } from '../../base/errors.ts';

export function malformed(what: string): OffshootError {
  return new OffshootError('EFORMAT', what);
}

/** A growing buffer that hands out positions, since a view for each field costs too much. */
export class Writer {
  bytes = new Uint8Array(1024);
  length = 0;

  /** Adds `count` bytes of unspecified content, and returns where they start. May replace `bytes`. */
  claim(count: number): number {
    const at = this.length;
    this.length += count;
    if (this.length > this.bytes.length) {
      const grown = new Uint8Array(Math.max(this.length, 2 * this.bytes.length));
      grown.set(this.bytes);
      this.bytes = grown;
    }
    return at;
  }

  append(bytes: Uint8Array): void {
    const at = this.claim(bytes.length);
    this.bytes.set(bytes, at);
  }

  /** Valid until the next write. */
  view(start = 0): Uint8Array {
    return this.bytes.subarray(start, this.length);
  }
}

export class Reader {
  readonly bytes: Uint8Array;
  at = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  get remaining(): number {
    return this.bytes.length - this.at;
  }

  /** Passes over `count` bytes, and returns where they start. */
  skip(count: number): number {
    if (count > this.remaining) throw malformed('it ends too early');
    return (this.at += count) - count;
  }

  take(count: number): Uint8Array {
    return this.bytes.subarray(this.skip(count), this.at);
  }
}
