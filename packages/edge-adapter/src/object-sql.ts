import type { Sql, SqlRow, SqlValue } from '@offshoot/core/agentfs/sql.ts';
import { messageOf, OffshootError } from '@offshoot/core/base/errors.ts';
import type { ObjectStorage } from './runtime.ts';

function fromSqlError(cause: unknown): OffshootError {
  if (cause instanceof OffshootError) return cause;
  const detail = messageOf(cause);
  if (detail.includes('SQLITE_FULL')) {
    return new OffshootError(
      'ENOSPC',
      "The Durable Object's storage is full. Compact it, or use another.",
      { cause },
    );
  }
  if (detail.includes('SQLITE_TOOBIG')) {
    return new OffshootError(
      'ELIMIT',
      "A row of a Durable Object's SQLite may be 2 MB at most. Store larger values as files.",
      { cause },
    );
  }
  const code = detail.includes('SQLITE_CONSTRAINT') ? 'ECORRUPT' : 'EIO';
  return new OffshootError(code, `The Durable Object's SQLite failed: ${detail}`, { cause });
}

/** A Durable Object's own SQLite, as the engines ask for it. */
export class ObjectSql implements Sql {
  readonly #storage: ObjectStorage;

  constructor(storage: ObjectStorage) {
    this.#storage = storage;
  }

  /** For results that may not fit in memory. */
  *rows(statement: string, parameters: readonly SqlValue[] = []): Generator<SqlRow, void> {
    try {
      for (const row of this.#storage.sql.exec(statement, ...parameters).raw()) {
        yield row.map((value) => (value instanceof ArrayBuffer ? new Uint8Array(value) : value));
      }
    } catch (error) {
      throw fromSqlError(error);
    }
  }

  run(statement: string, parameters?: readonly SqlValue[]): SqlRow[] {
    return [...this.rows(statement, parameters)];
  }

  columns(statement: string): string[] {
    try {
      return this.#storage.sql.exec(statement).columnNames;
    } catch (error) {
      throw fromSqlError(error);
    }
  }

  transaction<T>(work: () => T): T {
    return this.#storage.transactionSync(work);
  }
}
