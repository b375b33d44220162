import { OffshootError } from '../base/errors.ts';
import { readOnlyError } from '../device/guarded-device.ts';
import { Schema } from './schema.ts';
import type { Sql, SqlRow, SqlValue } from './sql.ts';
import { TABLES, type Table } from './tables.ts';

const COUNT_SCHEMA_ROWS = 'SELECT count(*) FROM sqlite_master';

export interface DatabaseOptions {
  name: string;
  readOnly: boolean;
  /** Nobody else uses the connection, so what was read stays true between calls. */
  isPrivate: boolean;
  /** Runs before every transaction, even one that will change nothing. */
  beforeChange?: () => void;
}

/** An AgentFS's connection and schema, which its files, keys and tool calls share. */
export class Database {
  readonly name: string;
  readonly readOnly: boolean;
  readonly sql: Sql;
  /** Rises whenever rows that were read may have been rolled back, or changed by others. */
  epoch = 0;
  readonly #isPrivate: boolean;
  readonly #beforeChange: (() => void) | undefined;
  #schema: Schema;
  #depth = 0;
  /** The rows of `sqlite_master` after our last change to it, which another's rollback may undo. */
  #watchedRows: SqlValue | undefined;

  constructor(sql: Sql, { name, readOnly, isPrivate, beforeChange }: DatabaseOptions) {
    this.sql = sql;
    this.name = name;
    this.readOnly = readOnly;
    this.#isPrivate = isPrivate;
    this.#beforeChange = beforeChange;
    this.#schema = new Schema(sql, name);
  }

  get schema(): Schema {
    if (this.#depth === 0 && this.#watchedRows !== undefined) {
      if (this.value(COUNT_SCHEMA_ROWS) !== this.#watchedRows) this.reloadSchema();
    }
    return this.#schema;
  }

  get mayCache(): boolean {
    return this.#isPrivate || this.#depth > 0;
  }

  run<Row extends unknown[] = SqlRow>(statement: string, ...parameters: SqlValue[]): Row[] {
    return this.sql.run(statement, parameters) as Row[];
  }

  /** The first value of the first row. */
  value(statement: string, ...parameters: SqlValue[]): SqlValue | undefined {
    return this.sql.run(statement, parameters)[0]?.[0];
  }

  /** A table that is not there has no rows. */
  count(table: Table, where = '1'): number {
    if (!this.schema.has(table)) return 0;
    return this.value(`SELECT count(*) FROM ${table} WHERE ${where}`) as number;
  }

  transaction<T>(work: () => T): T {
    if (this.readOnly) throw readOnlyError(this.name);
    this.#beforeChange?.();
    const { schema } = this;
    this.#depth++;
    try {
      return this.sql.transaction(work);
    } catch (error) {
      this.#schema = schema;
      this.epoch++;
      throw error;
    } finally {
      if (--this.#depth === 0 && !this.#isPrivate) this.epoch++;
    }
  }

  checkOutsideBatch(call: string): void {
    if (this.#depth > 0)
      throw new OffshootError('EINVAL', `\`${call}\` cannot be part of a batch.`);
  }

  /** Makes the tables that are missing. Belongs in the transaction that first writes to them. */
  ensure(...tables: Table[]): void {
    if (tables.every((table) => this.#schema.has(table))) return;
    this.reloadSchema();
    for (const table of tables.filter((wanted) => !this.#schema.has(wanted))) {
      for (const statement of TABLES[table]) this.sql.run(statement);
    }
    this.reloadSchema();
  }

  reloadSchema(): void {
    this.#schema = new Schema(this.sql, this.name);
    if (!this.#isPrivate) this.#watchedRows = this.value(COUNT_SCHEMA_ROWS);
    this.epoch++;
  }
}
