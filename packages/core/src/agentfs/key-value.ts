import { countOrAll } from '../base/arguments.ts';
import { OffshootError } from '../base/errors.ts';
import { compareNames } from '../fs/path.ts';
import type { Database } from './database.ts';
import { checkName, fromJsonOrText, toJson } from './json.ts';
import { secondsOf } from './times.ts';
import type { KeyValueStore, KvEntry, KvQuery, KvRecord } from './types.ts';

const SET = `INSERT INTO kv_store (key, value, created_at, updated_at) VALUES (?1, ?2, ?3, ?3)
  ON CONFLICT (key) DO UPDATE SET value = excluded.value, updated_at = excluded.updated_at`;

const page = (comparison: '>' | '>='): string =>
  `SELECT key, CAST(value AS TEXT), ifnull(CAST(created_at AS INTEGER), 0),
     ifnull(CAST(updated_at AS INTEGER), 0)
   FROM kv_store WHERE key ${comparison} ?1 AND key < ?2 ORDER BY key LIMIT ?3`;

/** Any blob sorts after all text. */
const AFTER_ALL_TEXT = /* @__PURE__ */ Uint8Array.of(0);

/** The first text after all that start with `prefix`. A range, unlike LIKE, has no wildcards. */
function endOf(prefix: string): string | Uint8Array {
  const points = Array.from(prefix, (character) => character.codePointAt(0) as number);
  while (points.at(-1) === 0x10ffff) points.pop();
  const last = points.pop();
  if (last === undefined) return AFTER_ALL_TEXT;
  return String.fromCodePoint(...points, last === 0xd7ff ? 0xe000 : last + 1);
}

export class KeyValues implements KeyValueStore {
  readonly #db: Database;

  constructor(db: Database) {
    this.#db = db;
  }

  set(key: string, value: unknown): void {
    const row = [checkName('A key', key), toJson('A value', value), secondsOf(Date.now())];
    this.#db.transaction(() => {
      this.#db.ensure('kv_store');
      this.#db.run(SET, ...row);
    });
  }

  get(key: string): unknown {
    checkName('A key', key);
    if (!this.#db.schema.has('kv_store')) return undefined;
    const json = this.#db.value('SELECT CAST(value AS TEXT) FROM kv_store WHERE key = ?', key);
    try {
      return json === undefined ? undefined : JSON.parse(json as string);
    } catch (cause) {
      const message = `${this.#db.name}: the value of ${JSON.stringify(key)} is not JSON.`;
      throw new OffshootError('ECORRUPT', `${message} \`list\` gives its text.`, { cause });
    }
  }

  delete(key: string): void {
    checkName('A key', key);
    this.#db.transaction(() => {
      if (this.#db.schema.has('kv_store')) this.#db.run('DELETE FROM kv_store WHERE key = ?', key);
    });
  }

  list(prefix?: string): KvEntry[] {
    return this.entries({ prefix }).map(({ key, value }) => ({ key, value }));
  }

  entries({ prefix = '', after, limit = Infinity }: KvQuery = {}): KvRecord[] {
    const end = endOf(checkName('A prefix', prefix));
    const count = countOrAll('`limit`', limit) === Infinity ? -1 : limit;
    const resumes = after !== undefined && compareNames(checkName('`after`', after), prefix) >= 0;
    if (!this.#db.schema.has('kv_store')) return [];
    return this.#db
      .run<[string, string | null, number, number]>(
        page(resumes ? '>' : '>='),
        ...[resumes ? after : prefix, end, count],
      )
      .map(([key, json, created_at, updated_at]) => ({
        key,
        value: fromJsonOrText(json),
        created_at,
        updated_at,
      }));
  }
}
