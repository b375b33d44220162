import { fromUtf8 } from '../../base/bytes.ts';
import { KIB } from '../../base/limits.ts';
import type { SqlRow, SqlValue } from '../sql.ts';
import { COLUMN } from './c-api.ts';
import type { Runtime } from './runtime.ts';

const SCRATCH_BYTES = 128 * KIB;
/** Tells SQLite to copy a value before the call returns. */
const TRANSIENT = -1;

const encoder = /* @__PURE__ */ new TextEncoder();

/** Carries values into a prepared statement and out of it. */
export class Values {
  readonly #runtime: Runtime;
  readonly #scratch: number;

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
    this.#scratch = runtime.allocate(SCRATCH_BYTES);
  }

  /** `index` counts from 1. Returns SQLite's result. */
  bind(statement: number, index: number, value: SqlValue): number {
    const runtime = this.#runtime;
    const { api } = runtime;
    if (value === null) return api.sqlite3_bind_null(statement, index);
    if (typeof value === 'number') {
      if (value === (value | 0)) return api.sqlite3_bind_int(statement, index, value);
      return Number.isSafeInteger(value)
        ? api.sqlite3_bind_int64(statement, index, BigInt(value))
        : api.sqlite3_bind_double(statement, index, value);
    }
    const room = typeof value === 'string' ? value.length * 3 : value.length;
    const pointer = room <= SCRATCH_BYTES ? this.#scratch : runtime.allocate(room);
    let result: number;
    if (typeof value === 'string') {
      const { written } = encoder.encodeInto(
        value,
        runtime.bytes.subarray(pointer, pointer + room),
      );
      result = api.sqlite3_bind_text(statement, index, pointer, written, TRANSIENT);
    } else {
      runtime.bytes.set(value, pointer);
      result = api.sqlite3_bind_blob(statement, index, pointer, room, TRANSIENT);
    }
    if (pointer !== this.#scratch) api.free(pointer);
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
