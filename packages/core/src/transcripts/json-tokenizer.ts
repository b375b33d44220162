import type { OffshootError } from '../base/errors.ts';
import { MAX_PAYLOAD_BYTES, MIB } from '../base/limits.ts';
import { quote, refusal, type Place } from './refusal.ts';

/** Takes the tokens in order. During a call, the tokenizer's `line` and `column` are the token's. */
export interface TokenSink {
  /** One of `{ } [ ] , :`. */
  punctuation(mark: string): void;
  /** A string, number, boolean or null. */
  scalar(value: unknown): void;
  /** Text that is no JSON token. */
  stray(text: string): never;
}

const TAB = 0x09;
const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const BYTE_ORDER_MARK = 0xfeff;

const MAX_WORD_LENGTH = 4096;
const LONGEST_ESCAPE = '\\u0000'.length;

const WORD = /[\w.+-]*/y;
const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;
/** JSON has no such words, but Python's `json.dump` writes them, and so agent logs have them. */
const NOT_FINITE = /^(?:NaN|-?Infinity)$/;
const INTEGER = /^-?\d+$/;
// The repeat is bounded because some engines' regular expressions use stack for each round.
// eslint-disable-next-line no-control-regex -- JSON forbids exactly these in a string.
const STRING_RUN = /[^"\\\0-\x1f]*(?:\\(?:["\\/bfnrt]|u[\da-fA-F]{4})[^"\\\0-\x1f]*){0,512}/y;

/**
 * Splits JSON text that arrives in pieces into tokens, and counts lines (LF, CRLF or CR).
 * `JSON.parse` would need the whole text, round long integers, and report the place of a fault
 * differently on each engine or not at all.
 */
export class JsonTokenizer {
  line = 1;
  column = 1;
  readonly #file: string;
  readonly #sink: TokenSink;
  /** The end of the last piece, if it may be the start of a longer word or escape. */
  #carry = '';
  /** These three count characters from the start of the file. */
  #offset = 0;
  #lineStart = 0;
  #afterCr = -1;
  /** What has been read of a string that is still open. */
  #string: string | undefined;

  constructor(file: string, sink: TokenSink) {
    this.#file = file;
    this.#sink = sink;
  }

  /** Where the text pushed so far ends. */
  get end(): Place {
    return this.#placeOf(this.#carry.length);
  }

  push(piece: string, last: boolean): void {
    const text = this.#carry + piece;
    let at = 0;
    while (at < text.length) {
      const next =
        this.#string === undefined
          ? this.#readToken(text, at, last)
          : this.#readString(text, at, last);
      if (next === at) break;
      at = next;
    }
    this.#carry = text.slice(at);
    this.#offset += at;
    if (last && this.#string !== undefined) {
      throw refusal(this.end, 'the file ends inside a JSON string. It may be cut short.');
    }
  }

  /** Each of these returns where it stopped, which is `at` if it needs more text. */
  #readToken(text: string, at: number, last: boolean): number {
    const code = text.charCodeAt(at);
    if (code === SPACE || code === TAB) return at + 1;
    const offset = this.#offset + at;
    if (code === LF || code === CR) {
      if (code === CR || offset !== this.#afterCr) this.line++;
      if (code === CR) this.#afterCr = offset + 1;
      this.#lineStart = offset + 1;
      return at + 1;
    }
    // Files that were joined end to end have a mark at the start of later lines too.
    if (code === BYTE_ORDER_MARK && offset === this.#lineStart) {
      this.#lineStart++;
      return at + 1;
    }
    this.column = offset - this.#lineStart + 1;
    const character = text.charAt(at);
    if (code === QUOTE) this.#string = '';
    else if ('{}[],:'.includes(character)) this.#sink.punctuation(character);
    else return this.#readWord(text, at, last);
    return at + 1;
  }

  #readWord(text: string, at: number, last: boolean): number {
    const end = endOfMatch(WORD, text, at);
    if (end === at) this.#sink.stray(String.fromCodePoint(text.codePointAt(at) as number));
    const word = text.slice(at, end);
    if (word.length > MAX_WORD_LENGTH) this.#sink.stray(word);
    if (end === text.length && !last) return at;
    if (word === 'null') this.#sink.scalar(null);
    else if (word === 'true' || word === 'false') this.#sink.scalar(word === 'true');
    else if (NUMBER.test(word)) this.#sink.scalar(toNumber(word));
    else if (NOT_FINITE.test(word)) this.#sink.scalar(Number(word));
    else this.#sink.stray(word);
    return end;
  }

  #readString(text: string, at: number, last: boolean): number {
    const end = endOfMatch(STRING_RUN, text, at);
    const run = text.slice(at, end);
    const string = `${this.#string ?? ''}${run.includes('\\') ? (JSON.parse(`"${run}"`) as string) : run}`;
    if (string.length > MAX_PAYLOAD_BYTES) {
      const cause = `this string is longer than the limit of ${MAX_PAYLOAD_BYTES / MIB} MiB for a message.`;
      throw refusal({ file: this.#file, line: this.line, column: this.column }, cause, 'ELIMIT');
    }
    const code = text.charCodeAt(end);
    if (code === QUOTE) {
      this.#string = undefined;
      this.#sink.scalar(string);
      return end + 1;
    }
    this.#string = string;
    const mayGoOn = code === BACKSLASH && text.length - end < LONGEST_ESCAPE && !last;
    if (end > at || mayGoOn) return end;
    throw this.#stringFault(text, end);
  }

  #stringFault(text: string, at: number): OffshootError {
    const [first = '', second = ''] = text.slice(at, at + 2);
    let cause = `a JSON string cannot hold the control character ${quote(first)} unescaped.`;
    if (first === '\n' || first === '\r') {
      cause = 'the line ends inside a JSON string. Close the string, or write the break as \\n.';
    } else if (first === '\\') {
      const escape = text.slice(at + 1, at + (second === 'u' ? LONGEST_ESCAPE : 2));
      cause = escape
        ? `a backslash before ${quote(escape)} is not a JSON escape. Write a backslash as \\\\.`
        : 'the file ends inside a JSON string. It may be cut short.';
    }
    return refusal(this.#placeOf(at), cause);
  }

  #placeOf(at: number): Place {
    return { file: this.#file, line: this.line, column: this.#offset + at - this.#lineStart + 1 };
  }
}

function endOfMatch(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  pattern.test(text);
  return pattern.lastIndex;
}

/** An integer whose digits a double would change, such as a 64-bit id, becomes a bigint. */
function toNumber(word: string): number | bigint {
  const number = Number(word);
  const exact = Number.isSafeInteger(number) || !INTEGER.test(word) || String(number) === word;
  return exact ? number : BigInt(word);
}
