import { SeededRandom } from '@offshoot/core/testing/seeded-random.ts';
import { WORDS } from './words.ts';

export interface Message {
  role: string;
  content: string;
}

const TEN_KB = 10_240;

/**
 * A stream of chat messages that mix prose, code and logs. No two are alike, so none is saved by
 * deduplication. Every stream gives the same sequence, so each contender takes its own.
 */
export class Messages {
  readonly #random = new SeededRandom(1);
  readonly #length: number;
  #count = 0;

  constructor(length = TEN_KB) {
    this.#length = length;
  }

  next(): Message {
    const number = this.#count++;
    // Models often write typographic marks, and engines handle such strings more slowly.
    const lines = [number % 4 === 0 ? `Step ${number} — what’s next →` : `Step ${number}:`];
    for (let length = 0; length < this.#length; length += lines.at(-1)?.length ?? 0) {
      lines.push(this.#line());
    }
    const text = lines.join('\n').slice(0, this.#length);
    // A slice points into its parent, which a message that came off the network does not.
    return { role: number % 2 === 0 ? 'user' : 'assistant', content: structuredClone(text) };
  }

  take(count: number): Message[] {
    return Array.from({ length: count }, () => this.next());
  }

  #line(): string {
    const random = this.#random;
    switch (random.below(6)) {
      case 0:
        return `  const ${this.#name()} = await ${this.#word()}.${this.#name()}(${this.#name()});`;
      case 1:
        return `    if (${this.#name()} > ${random.below(512)}) return { ${this.#word()}: null };`;
      case 2: {
        const place = `src/${this.#word()}/${this.#word()}.ts:${random.below(900)}`;
        return `[${random.below(2 ** 28).toString(16)}] ${place} ${this.#words(4)}`;
      }
      default:
        return `The ${this.#words(4 + random.below(10))}, ${this.#words(3 + random.below(8))}.`;
    }
  }

  #name(): string {
    return this.#word() + this.#word().replace(/^./, (letter) => letter.toUpperCase());
  }

  #words(count: number): string {
    return Array.from({ length: count }, () => this.#word()).join(' ');
  }

  /** Early words come far more often than late ones, as in natural text. */
  #word(): string {
    const share = this.#random.below(2 ** 20) / 2 ** 20;
    return WORDS[Math.floor(WORDS.length * share ** 2)] ?? '';
  }
}
