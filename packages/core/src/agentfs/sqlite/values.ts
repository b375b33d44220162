import { fromUtf8 } from '../../base/bytes.ts';
import { KIB } from '../../base/limits.ts';
import { UTF8_BYTES_PER_UNIT, writeUtf8 } from '../../base/utf8-writer.ts';
import type { SqlRow, SqlValue } from '../sql.ts';
import { COLUMN } from './c-api.ts';
import type { Runtime } from './runtime.ts';

const SCRATCH_BYTES = 128 * KIB;
/** Tell SQLite to use a value where it lies, or to copy it before the call returns. */
const [STATIC, TRANSIENT] = [0, -1];

/** Carries values into a prepared statement and out of it. */
export class Values {
  readonly #runtime: Runtime;
  readonly #scratch: number;
  #usedBytes = 0;

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
    this.#scratch = runtime.allocate(SCRATCH_BYTES);
  }

  /** `index` counts from 1, and each run of a statement binds all in order. Returns SQLite's result. */
  bind(statement: number, index: number, value: SqlValue): number {
    const runtime = this.#runtime;
    const { api } = runtime;
    if (index === 1) this.#usedBytes = 0;
    if (value === null) return api.sqlite3_bind_null(statement, index);
    if (typeof value === 'number') {
      if (value === (value | 0)) return api.sqlite3_bind_int(statement, index, value);
      return Number.isSafeInteger(value)
        ? api.sqlite3_bind_int64(statement, index, BigInt(value))
        : api.sqlite3_bind_double(statement, index, value);
    }
    const room = typeof value === 'string' ? value.length * UTF8_BYTES_PER_UNIT : value.length;
    const fits = this.#usedBytes + room <= SCRATCH_BYTES;
    const pointer = fits ? this.#scratch + this.#usedBytes : runtime.allocate(room);
    const keeping = fits ? STATIC : TRANSIENT;
    let result: number;
    if (typeof value === 'string') {
      const written = writeUtf8(value, runtime.bytes, pointer) - pointer;
      result = api.sqlite3_bind_text(statement, index, pointer, written, keeping);
    } else {
      runtime.bytes.set(value, pointer);
      result = api.sqlite3_bind_blob(statement, index, pointer, room, keeping);
    }
    if (fits) this.#usedBytes += room;
    else api.free(pointer);
    return result;
  }

  row(statement: number): SqlRow {
    const row: SqlRow = [];
    const count = this.#runtime.api.sqlite3_column_count(statement);
    for (let index = 0; index < count; index++) row.push(this.#column(statement, index));
    return row;
  }

  /** The same, with a bigint for each integer that a number cannot hold. */
  exactRow(statement: number): (SqlValue | bigint)[] {
    const { api } = this.#runtime;
    return this.row(statement).map((value, index) =>
      !Number.isSafeInteger(value) && api.sqlite3_column_type(statement, index) === COLUMN.integer
        ? api.sqlite3_column_int64(statement, index)
        : value,
    );
  }

  names(statement: number): string[] {
    const { api } = this.#runtime;
    return Array.from({ length: api.sqlite3_column_count(statement) }, (_, index) =>
      this.#runtime.stringAt(api.sqlite3_column_name(statement, index)),
    );
  }

  #column(statement: number, index: number): SqlValue {
    const runtime = this.#runtime;
    const { api } = runtime;
    const type = api.sqlite3_column_type(statement, index);
    if (type <= COLUMN.float) return api.sqlite3_column_double(statement, index);
    if (type > COLUMN.blob) return null;
    const start = api.sqlite3_column_blob(statement, index);
    const end = start + api.sqlite3_column_bytes(statement, index);
    return type === COLUMN.text
      ? fromUtf8(runtime.bytes.subarray(start, end))
      : runtime.bytes.slice(start, end);
  }
}
