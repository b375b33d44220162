/** What a statement takes and gives. */
export type SqlValue = null | number | string | Uint8Array;
/** One row's values, in the order of its columns. */
export type SqlRow = SqlValue[];

/**
 * All that AgentFS asks of SQLite, so that a Durable Object's own can stand in. It is never sent
 * `BEGIN`, `SAVEPOINT`, `PRAGMA` or `LIKE`, nor more than 100 parameters.
 */
export interface Sql {
  /**
   * Runs one statement to its end, and returns its rows. Parameters are `?` or `?1`, and a number
   * may be bound as a float. Bytes that are passed in may be a view, and are not kept.
   */
  run(statement: string, parameters?: readonly SqlValue[]): SqlRow[];
  /** The names of the columns of a `SELECT` that gives no rows. */
  columns(statement: string): string[];
  /** Runs `work` atomically. It nests, and a throw undoes just its own part. */
  transaction<T>(work: () => T): T;
}
