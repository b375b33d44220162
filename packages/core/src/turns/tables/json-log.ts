import { ByteBuffer } from '../../base/byte-buffer.ts';
import { fromUtf8 } from '../../base/bytes.ts';
import type { Steps } from '../../base/steps.ts';
import { utf8In } from '../../base/utf8-writer.ts';
import type { Codecs } from '../../codec/codecs.ts';
import { checksummed, u32 } from '../../codec/layout.ts';
import { readRange } from '../../device/device.ts';
import type { Findings } from '../findings.ts';
import { Signature, SIGNATURE_BYTES } from '../storage/signature.ts';
import type { StagedFile } from '../storage/staged-file.ts';
import { endAt, Scanner } from './scanner.ts';

/** Followed by `length` bytes of JSON. Its own checksum lets a reader find it after damage. */
const entryHeader = checksummed({ length: u32, crc: u32 });

/** A file of our own: a signature, and then checksummed JSON values. */
export class JsonLog<T> {
  readonly file: StagedFile;
  readonly #signature: Signature;
  readonly #codecs: Codecs;
  readonly #scratch = new ByteBuffer();

  constructor(file: StagedFile, magic: string, codecs: Codecs) {
    this.file = file;
    this.#signature = new Signature(file.name, magic);
    this.#codecs = codecs;
  }

  append(value: T): void {
    const json = utf8In(this.#scratch, JSON.stringify(value));
    if (this.file.size === 0) this.file.append(this.#signature.bytes);
    const header = { length: json.length, crc: this.#codecs.crc32(json) };
    entryHeader.write(this.file.extend(entryHeader.size), 0, header);
    this.file.append(json);
  }

  /** `visit` returns false for a value that makes no sense. */
  *load(from: number, findings: Findings, visit: (value: unknown) => boolean): Steps<void> {
    const scanner = new Scanner(this.file);
    const isSigned = this.#signature.starts(readRange(this.file, 0, SIGNATURE_BYTES));
    let end = isSigned ? Math.max(from, SIGNATURE_BYTES) : 0;
    for (let at = end; at + entryHeader.size <= this.file.size;) {
      const progress = scanner.progress(at);
      if (progress) yield progress;
      const json = this.#entryAt(scanner, at);
      if (!json) {
        at++;
        continue;
      }
      if (at > end) findings.damage(this.file.name, end, 'a record fails its checksum.');
      if (!visit(parse(json))) findings.damage(this.file.name, at, 'a record is not valid.');
      at = end = at + entryHeader.size + json.length;
    }
    endAt(this.file, end, findings);
  }

  #entryAt(scanner: Scanner, at: number): Uint8Array | undefined {
    const start = scanner.seek(at, entryHeader.size);
    if (!entryHeader.isIntact(scanner.bytes, start)) return undefined;
    const { length, crc } = entryHeader.read(scanner.bytes, start);
    const json = scanner.view(at + entryHeader.size, length);
    return json && this.#codecs.crc32(json) === crc ? json : undefined;
  }
}

function parse(json: Uint8Array): unknown {
  try {
    return JSON.parse(fromUtf8(json));
  } catch {
    return undefined;
  }
}
