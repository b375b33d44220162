import { concatBytes, NO_BYTES } from '../base/bytes.ts';
import { OffshootError } from '../base/errors.ts';
import { KIB, MIB } from '../base/limits.ts';
import { readRange } from '../device/device.ts';
import type { ByteSource } from '../fs/file-system.ts';

export const MAX_METADATA_BYTES = 64 * MIB;
const NEWLINE = 0x0a;

const FIRST_READ_BYTES = 4 * KIB;

export function metadataTooLong(name: string): OffshootError {
  const limit = `${MAX_METADATA_BYTES / MIB} MiB`;
  return new OffshootError('ELIMIT', `${name}: the metadata is longer than the limit of ${limit}.`);
}

/** Reads lines from the start of a volume. Nothing says how many there are, so reads start small. */
export class LineReader {
  readonly #source: ByteSource;
  readonly #name: string;
  #window = NO_BYTES;
  #windowOffset = 0;
  #offset = 0;

  constructor(source: ByteSource, name: string) {
    this.#source = source;
    this.#name = name;
  }

  /** Where the next line starts. */
  get offset(): number {
    return this.#offset;
  }

  /**
   * The next line without its newline, if it has one. What follows the metadata may be gigabytes
   * with no newline, so a line is only followed for as long as `mayGoOn` accepts its start.
   */
  peek(mayGoOn: (start: Uint8Array) => boolean): Uint8Array | undefined {
    for (;;) {
      const start = this.#offset - this.#windowOffset;
      const end = this.#window.indexOf(NEWLINE, start);
      if (end >= 0) return this.#window.subarray(start, end);
      const rest = this.#window.subarray(start);
      if (rest.length > 0 && !mayGoOn(rest)) return undefined;
      const at = this.#offset + rest.length;
      if (at >= this.#source.size) return undefined;
      if (at >= MAX_METADATA_BYTES) throw metadataTooLong(this.#name);
      const wanted = Math.max(FIRST_READ_BYTES, Math.min(at, MIB), rest.length);
      const more = readRange(this.#source, at, Math.min(wanted, MAX_METADATA_BYTES - at));
      if (more.length === 0) return undefined;
      this.#window = concatBytes([rest, more]);
      this.#windowOffset = this.#offset;
    }
  }

  /** Moves past the line that `peek` has returned. */
  pass(line: Uint8Array): void {
    this.#offset += line.length + 1;
  }
}
