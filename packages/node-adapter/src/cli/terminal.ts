import type { Writable } from 'node:stream';
import { KIB } from '@offshoot/core/base/limits.ts';
import type { Problem } from '@offshoot/core/base/problem.ts';
import {
  cancellation,
  type Pause,
  type Progress,
  type TaskOptions,
} from '@offshoot/core/base/steps.ts';
import { pause } from '../pause.ts';
import { fromSystemError, hasErrno } from '../system-error.ts';
import { UnpackedFiles } from './images/unpacked-files.ts';
import { printable, printableContent, printableJson } from './printable.ts';

type Output = Writable & { isTTY?: boolean };
type Pieces = Iterable<string> | AsyncIterable<string>;

const BATCH_LENGTH = 64 * KIB;
const PROGRESS_INTERVAL_MS = 100;
const ERASE_LINE = '\r\x1b[K';

/** All of a command's output goes through here, so nothing that is stored is printed unescaped. */
export class Terminal {
  /** The options for a long call: it shows progress, and Ctrl-C cancels it. */
  readonly task: Required<TaskOptions> & { pause: Pause };
  /** Kept until the command ends. */
  readonly unpacked = new UnpackedFiles();
  readonly #stdout: Output;
  readonly #stderr: Writable;
  #progressShown = false;
  #progressAt = Date.now();

  constructor(stdout: Output, stderr: Output, signal: AbortSignal) {
    this.#stdout = stdout;
    this.#stderr = stderr;
    // Each write to stdout gets its error by callback, and one to stderr has nowhere to go.
    for (const stream of [stdout, stderr]) stream.on('error', () => undefined);
    const animated = stderr.isTTY && process.env.TERM !== 'dumb';
    this.task = {
      signal,
      onProgress: animated ? (progress) => this.#showProgress(progress) : () => undefined,
      pause,
    };
  }

  /** Prints lines, as fast as they are read. Stops quietly if the reader has gone. */
  print(lines: Pieces): Promise<void> {
    return this.#stream(lines, (line) => `${printable(line)}\n`);
  }

  /** The same for the pieces of a JSON text. */
  printJsonText(pieces: Pieces): Promise<void> {
    return this.#stream(pieces, printableJson);
  }

  /** Prints a result for programs if `json` is set, and for people otherwise. */
  printResult(json: unknown, value: unknown, lines: Pieces): Promise<void> {
    return json ? this.printJsonText([`${JSON.stringify(value, null, 2)}\n`]) : this.print(lines);
  }

  /** Prints a file's bytes as they are, except to a terminal, which gets its controls escaped. */
  async printContent(pieces: Iterable<Uint8Array>, raw: boolean): Promise<void> {
    if (this.#stdout.isTTY && !raw) return this.#stream(textOf(pieces), printableContent);
    for (const piece of pieces) {
      if (!(await this.#write(piece))) return;
      await this.#breathe();
    }
  }

  /** Writes lines to stderr. */
  explain(lines: readonly string[]): void {
    this.clearProgress();
    this.#stderr.write(lines.map((line) => `${printable(line)}\n`).join(''));
  }

  report(severity: Problem['severity'], message: string): void {
    this.explain([`${severity}: ${message.replaceAll('\n', ' ')}`]);
  }

  /** For problems that the command has got past, whatever their severity. */
  warnOf(problems: readonly Pick<Problem, 'message'>[]): void {
    for (const { message } of problems) this.report('warning', message);
  }

  clearProgress(): void {
    if (this.#progressShown) this.#stderr.write(ERASE_LINE);
    this.#progressShown = false;
  }

  #showProgress({ phase, done, total }: Progress): void {
    if (Date.now() - this.#progressAt < PROGRESS_INTERVAL_MS) return;
    this.#progressAt = Date.now();
    this.#progressShown = true;
    const percent = total > 0 ? ` ${Math.min(100, Math.floor((100 * done) / total))}%` : '';
    this.#stderr.write(`${ERASE_LINE}${printable(phase)}${percent}`);
  }

  async #stream(pieces: Pieces, render: (piece: string) => string): Promise<void> {
    let batch = '';
    for await (const piece of pieces) {
      batch += render(piece);
      if (batch.length < BATCH_LENGTH) continue;
      if (!(await this.#write(batch))) return;
      batch = '';
      await this.#breathe();
    }
    if (batch !== '') await this.#write(batch);
  }

  /** A write to a file finishes at once, and signals are only seen between turns of the loop. */
  async #breathe(): Promise<void> {
    await pause();
    if (this.task.signal.aborted) throw cancellation();
  }

  /** Resolves once the reader has room for more, and to false if it has gone. */
  #write(text: string | Uint8Array): Promise<boolean> {
    this.clearProgress();
    const { signal } = this.task;
    return new Promise((resolve, reject) => {
      const cancel = (): void => reject(cancellation());
      signal.addEventListener('abort', cancel);
      this.#stdout.write(text, (error) => {
        signal.removeEventListener('abort', cancel);
        if (!error || hasErrno(error, 'EPIPE', 'ECONNRESET')) resolve(!error);
        else reject(fromSystemError(error, 'write the output'));
      });
    });
  }
}

function* textOf(pieces: Iterable<Uint8Array>): Generator<string> {
  const decoder = new TextDecoder();
  for (const piece of pieces) yield decoder.decode(piece, { stream: true });
  yield decoder.decode();
}
