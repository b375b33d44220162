import type { Path } from './message.ts';

export function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** A place in a value of unknown shape. Reading what is not there gives an absent field. */
export class Field {
  readonly value: unknown;
  readonly path: Path;

  constructor(value: unknown, path: Path = []) {
    this.value = value;
    this.path = path;
  }

  get exists(): boolean {
    return this.value != null;
  }

  get text(): string | undefined {
    return typeof this.value === 'string' ? this.value : undefined;
  }

  get items(): Field[] {
    if (!Array.isArray(this.value)) return [];
    return Array.from(this.value, (item, index) => new Field(item, [...this.path, index]));
  }

  /** The first of these keys that has a value. */
  get(...keys: string[]): Field {
    for (const key of keys) {
      const found = this.#child(key);
      if (found.exists) return found;
    }
    return new Field(undefined);
  }

  #child(key: string): Field {
    const { value, path } = this;
    if (value instanceof Map) {
      // MessagePack writers use numbers and their digits as keys interchangeably.
      const actual = value.has(key) ? key : Number(key);
      return new Field(value.get(actual), [...path, actual]);
    }
    const own = isRecord(value) && Object.hasOwn(value, key);
    return new Field(own ? value[key] : undefined, [...path, key]);
  }
}

/** A copy of `value` with `text` at `path`. Everything else stays, the order of keys included. */
export function withText(value: unknown, path: Path, text: string): unknown {
  const [key, ...rest] = path;
  if (key === undefined) return text;
  if (Array.isArray(value))
    return value.with(Number(key), withText(value[Number(key)], rest, text));
  if (value instanceof Map) return new Map(value).set(key, withText(value.get(key), rest, text));
  return isRecord(value) ? { ...value, [key]: withText(value[key], rest, text) } : value;
}
