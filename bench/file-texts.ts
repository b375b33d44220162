import { Messages } from './messages.ts';

const FILE_BYTES = 4096;
const encoder = new TextEncoder();

/** A stream of 4 KB files of prose and code, no two alike. Every stream gives the same sequence. */
export class FileTexts {
  readonly #messages = new Messages(FILE_BYTES);

  next(): Uint8Array<ArrayBuffer> {
    return encoder.encode(this.#messages.next().content).slice(0, FILE_BYTES);
  }
}
