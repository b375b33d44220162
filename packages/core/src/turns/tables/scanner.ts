import { NO_BYTES } from '../../base/bytes.ts';
import { KIB } from '../../base/limits.ts';
import type { Progress, Steps } from '../../base/steps.ts';
import type { ChecksummedLayout } from '../../codec/layout.ts';
import type { Findings } from '../findings.ts';
import type { StagedFile } from '../storage/staged-file.ts';

const WINDOW_BYTES = 256 * KIB;
/** Small records take a few milliseconds for this much. */
const STEP_BYTES = 32 * KIB;

/** Reads a file forwards through one buffer, since each call to a device is slow. */
export class Scanner {
  /** Holds what `seek` last asked for. */
  bytes = NO_BYTES;
  readonly #file: StagedFile;
  #buffer = NO_BYTES;
  #start = 0;
  #pausedAt = 0;

  constructor(file: StagedFile) {
    this.#file = file;
  }

  /** Where the file's range is in `bytes`, or -1 if the file ends first. */
  seek(at: number, length: number): number {
    if (at >= this.#start && at + length <= this.#start + this.bytes.length)
      return at - this.#start;
    const left = this.#file.size - at;
    if (length > left) return -1;
    const wanted = Math.min(left, Math.max(length, WINDOW_BYTES));
    if (wanted > this.#buffer.length) this.#buffer = new Uint8Array(wanted);
    this.bytes = this.#buffer.subarray(0, wanted);
    this.#file.read(this.bytes, at);
    this.#start = at;
    return 0;
  }

  /** Valid until the next `seek`. */
  view(at: number, length: number): Uint8Array | undefined {
    const start = this.seek(at, length);
    return start < 0 ? undefined : this.bytes.subarray(start, start + length);
  }

  /** Something to yield, once in every step. */
  progress(at: number): Progress | undefined {
    if (at - this.#pausedAt < STEP_BYTES) return undefined;
    this.#pausedAt = at;
    return { phase: `Reading ${this.#file.name}`, done: at, total: this.#file.size };
  }
}

/** Ends a file at `at`, after which it holds nothing whole. That is damage if it once did. */
export function endAt(file: StagedFile, at: number, findings: Findings): void {
  if (at < file.vouchedSize) {
    const finding = at < file.size ? 'its last records are damaged' : 'it ends here';
    findings.damage(file.name, at, `${finding}, although ${file.vouchedSize} bytes were stored.`);
  } else if (at < file.size) {
    findings.warn(file.name, at, `a torn tail of ${file.size - at} bytes is left out.`);
  }
  file.cut(at);
}

/** Visits the records from `from` on. Only salvaging gets as far as one that is not intact. */
export function* scanRecords<T>(
  file: StagedFile,
  from: number,
  layout: ChecksummedLayout<T>,
  findings: Findings,
  visit: (bytes: Uint8Array, start: number, isIntact: boolean, at: number) => void,
): Steps<void> {
  const scanner = new Scanner(file);
  let end = from;
  for (let at = from; at + layout.size <= file.size; at += layout.size) {
    const progress = scanner.progress(at);
    if (progress) yield progress;
    const start = scanner.seek(at, layout.size);
    const isWhole = layout.isIntact(scanner.bytes, start);
    if (!isWhole && at >= file.vouchedSize) continue;
    // The records since `end` are no torn tail, now that a whole one follows them.
    for (; end <= at; end += layout.size) {
      const place = scanner.seek(end, layout.size);
      const isIntact = end === at && isWhole;
      if (!isIntact) findings.damage(file.name, end, 'a record fails its checksum.');
      visit(scanner.bytes, place, isIntact, end);
    }
  }
  endAt(file, end, findings);
}
