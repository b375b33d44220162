import type { OffshootError } from '../base/errors.ts';
import { MAX_VALUE_DEPTH } from '../base/limits.ts';
import { setField } from '../base/plain-value.ts';
import { isList, type JsonObject } from './conversation.ts';
import { JsonTokenizer, type TokenSink } from './json-tokenizer.ts';
import { quote, refusal, type Place } from './refusal.ts';

/** A value at the top of the file, or an element of an array that is there. */
export interface Item {
  value: unknown;
  /** Which top-level array holds the value, counting from 1; 0 if none does. */
  list: number;
  /** Where the value starts, or one of the outer objects or arrays in it, or such an array's element. */
  placeOf: (container?: object, index?: number) => Place;
}

interface OpenContainer {
  value: JsonObject | unknown[];
  key: string;
  line: number;
  /** For an outer container, its own line and then, for an array, those of its elements. */
  lines: number[] | undefined;
}

type Expected = 'value' | 'first value' | 'key' | 'first key' | 'colon' | 'comma';

/** No format puts more containers than this around a message. */
const OUTER_DEPTH = 5;

/**
 * Parses any number of JSON values from text that arrives in pieces. A top-level array is never
 * built: its elements are handed out one by one, so memory is bounded by the largest of them.
 */
export class JsonParser implements TokenSink {
  readonly #file: string;
  readonly #tokens: JsonTokenizer;
  readonly #open: OpenContainer[] = [];
  readonly #items: Item[] = [];
  #lines = new Map<object, number[]>();
  #expected: Expected = 'value';
  #lists = 0;
  #lastTokenLine = 0;
  /** Whether the last top-level value was on one line; undefined before the first. */
  #lineDelimited: boolean | undefined;

  constructor(file: string) {
    this.#file = file;
    this.#tokens = new JsonTokenizer(file, this);
  }

  /** Where the text pushed so far ends. */
  get end(): Place {
    return this.#tokens.end;
  }

  /** Returns the items that this piece completes. */
  push(piece: string, last: boolean): Item[] {
    this.#tokens.push(piece, last);
    const [root] = this.#open;
    if (last && root) {
      if (this.#lineDelimited) throw this.#unfinishedLine(root);
      throw refusal(
        { file: this.#file, line: this.#lastTokenLine },
        `the JSON is not complete: expected ${this.#expectation()}, but the file ends. It may be cut short.`,
      );
    }
    return this.#items.splice(0);
  }

  punctuation(mark: string): void {
    const top = this.#open.at(-1);
    const expected = this.#expected;
    const inList = isList(top?.value);
    if ((mark === '{' || mark === '[') && (expected === 'value' || expected === 'first value')) {
      this.#begin(mark === '{' ? {} : []);
    } else if (mark === ':' && expected === 'colon') {
      this.#expected = 'value';
    } else if (mark === ',' && expected === 'comma') {
      this.#expected = inList ? 'value' : 'key';
    } else if (
      top &&
      mark === (inList ? ']' : '}') &&
      (expected === 'comma' || expected === 'first key' || expected === 'first value')
    ) {
      this.#open.pop();
      this.#add(top.value, top.line);
    } else {
      this.stray(mark);
    }
    this.#lastTokenLine = this.#tokens.line;
  }

  scalar(value: unknown): void {
    const top = this.#open.at(-1);
    const expected = this.#expected;
    if (expected === 'value' || expected === 'first value') {
      this.#add(value, this.#tokens.line);
    } else if (
      top &&
      typeof value === 'string' &&
      (expected === 'key' || expected === 'first key')
    ) {
      top.key = value;
      this.#expected = 'colon';
    } else {
      this.stray(String(value));
    }
    this.#lastTokenLine = this.#tokens.line;
  }

  stray(text: string): never {
    const { line, column } = this.#tokens;
    const [root] = this.#open;
    // A line of JSON Lines that breaks off shows only on a later line, but it is the one to mend.
    if (root && line > root.line) {
      const startsNextRecord = text === '{' && column === 1 && this.#lastTokenLine === root.line;
      if (this.#lineDelimited ?? (startsNextRecord && !isList(root.value))) {
        throw this.#unfinishedLine(root);
      }
    }
    const cause =
      this.#lastTokenLine === 0
        ? `this is not a conversation file: JSON cannot start with ${quote(text)}.`
        : `this is not valid JSON: expected ${this.#expectation()}, but found ${quote(text)}.`;
    throw refusal({ file: this.#file, line, column }, cause + this.#mendFor(text));
  }

  /** Advice on the slips that come from editing or pasting a file. */
  #mendFor(text: string): string {
    if (text === '/' || text === '#') return ' If this is a comment, remove it.';
    if (text === '`') return ' Remove the Markdown code fence.';
    const afterComma = isList(this.#open.at(-1)?.value)
      ? text === ']' && this.#expected === 'value'
      : text === '}' && this.#expected === 'key';
    return afterComma ? ' Remove the comma before it.' : '';
  }

  #begin(value: JsonObject | unknown[]): void {
    const { line, column } = this.#tokens;
    const depth = this.#open.length;
    if (depth >= MAX_VALUE_DEPTH + OUTER_DEPTH) {
      const cause = `the nesting is deeper than the limit of ${MAX_VALUE_DEPTH} levels.`;
      throw refusal({ file: this.#file, line, column }, cause, 'ELIMIT');
    }
    const lines = depth < OUTER_DEPTH ? [line] : undefined;
    if (depth === 0 && isList(value)) this.#lists++;
    else if (lines) this.#lines.set(value, lines);
    this.#open.push({ value, key: '', line, lines });
    this.#expected = isList(value) ? 'first value' : 'first key';
  }

  #add(value: unknown, line: number): void {
    const top = this.#open.at(-1);
    this.#expected = top ? 'comma' : 'value';
    if (!top) {
      this.#lineDelimited = line === this.#tokens.line;
      if (!isList(value)) this.#handOut(value, line, 0);
    } else if (!isList(top.value)) {
      setField(top.value, top.key, value);
    } else if (this.#open.length === 1) {
      this.#handOut(value, line, this.#lists);
    } else {
      top.value.push(value);
      top.lines?.push(line);
    }
  }

  #handOut(value: unknown, line: number, list: number): void {
    const file = this.#file;
    const lines = this.#lines;
    this.#lines = new Map();
    this.#items.push({
      value,
      list,
      placeOf: (container, index = -1) => ({
        file,
        line: (container && lines.get(container)?.[index + 1]) ?? line,
      }),
    });
  }

  #expectation(): string {
    const top = this.#open.at(-1);
    if (this.#expected === 'colon') return '":"';
    if (this.#expected.endsWith('key')) return 'a key in double quotes';
    if (!top || this.#expected !== 'comma') return 'a value';
    const [mark, kind] = isList(top.value) ? [']', 'array'] : ['}', 'object'];
    const opened =
      top.line === this.#tokens.line ? '' : ` to end the ${kind} from line ${top.line}`;
    return `"," or "${mark}"${opened}`;
  }

  #unfinishedLine({ line }: OpenContainer): OffshootError {
    return refusal(
      { file: this.#file, line },
      'the line ends before its JSON value does. Complete the line or remove it.',
    );
  }
}
