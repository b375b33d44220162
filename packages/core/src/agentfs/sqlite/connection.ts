import { closedError } from '../../device/guarded-device.ts';
import type { Sql, SqlRow, SqlValue } from '../sql.ts';
import { OPEN, RESULT } from './c-api.ts';
import type { GatheringFile } from './gathering-file.ts';
import { resultError } from './result-error.ts';
import { Runtime } from './runtime.ts';
import { Values } from './values.ts';
import { Vfs } from './vfs.ts';

/** `SQLITE_DBCONFIG_ENABLE_QPSG`. */
const STABLE_QUERY_PLANS = 1007;
const WRITE_TRANSACTION = 2;
const NO_PARAMETERS: readonly SqlValue[] = [];

export interface ConnectionOptions {
  name: string;
  readOnly: boolean;
  main: GatheringFile;
  log?: GatheringFile;
}

/** The parts of an open connection, for the code in this folder. */
export interface Engine {
  runtime: Runtime;
  vfs: Vfs;
  values: Values;
  /** The `sqlite3` pointer. */
  handle: number;
  /** Room for two pointers that a call gives back. */
  out: number;
}

/** A connection to sqlite-wasm, which prepares each statement once. */
export class Connection implements Sql {
  readonly name: string;
  #statements = new Map<string, number>();
  #engine: Engine | undefined;
  #depth = 0;
  /** Why the whole of the open transaction is undone, though its callers have yet to return. */
  #abandoned: Error | undefined;

  private constructor(name: string, engine: Engine) {
    this.name = name;
    this.#engine = engine;
  }

  static async open({ name, readOnly, main, log }: ConnectionOptions): Promise<Connection> {
    const runtime = await Runtime.start();
    const vfs = new Vfs(runtime);
    vfs.files.set('main', main);
    if (log) vfs.files.set('main-wal', log);
    const out = runtime.allocate(8);
    const flags = readOnly ? OPEN.readOnly : OPEN.readWrite | OPEN.create;
    const result = runtime.api.sqlite3_open_v2(runtime.newString('main'), out, flags, 0);
    const [handle, values] = [runtime.intAt(out), new Values(runtime)];
    const connection = new Connection(name, { runtime, vfs, values, handle, out });
    connection.check(result);
    // Otherwise a statement is compiled anew whenever its parameters might suit another plan.
    connection.check(runtime.api.sqlite3__wasm_db_config_ip(handle, STABLE_QUERY_PLANS, 1, 0));
    connection.run('PRAGMA locking_mode = EXCLUSIVE');
    return connection;
  }

  get engine(): Engine {
    this.checkOpen();
    return this.#engine as Engine;
  }

  get isOpen(): boolean {
    return this.#engine !== undefined;
  }

  checkOpen(): void {
    if (!this.#engine) throw closedError(this.name);
  }

  run(text: string, parameters = NO_PARAMETERS): SqlRow[] {
    const { runtime, values, vfs } = this.engine;
    if (this.#abandoned) throw this.#abandoned;
    vfs.failure = undefined;
    let statement = this.#statements.get(text);
    if (statement === undefined) this.#statements.set(text, (statement = this.prepare(text)[0]));
    const rows: SqlRow[] = [];
    let result: number;
    try {
      this.bind(statement, parameters);
      while ((result = runtime.api.sqlite3_step(statement)) === RESULT.row) {
        rows.push(values.row(statement));
      }
    } finally {
      runtime.api.sqlite3_reset(statement);
    }
    if (result !== RESULT.done) this.check(result);
    return rows;
  }

  columns(text: string): string[] {
    const { runtime, values } = this.engine;
    const [statement] = this.prepare(text);
    const names = values.names(statement);
    runtime.api.sqlite3_finalize(statement);
    return names;
  }

  transaction<T>(work: () => T): T {
    const isOutermost = this.#depth === 0;
    // A savepoint copies each page that changes, and the first part has nothing to go back to.
    const needsSavepoint = !isOutermost && this.#hasWritten();
    if (isOutermost || needsSavepoint) this.run(isOutermost ? 'BEGIN' : 'SAVEPOINT part');
    this.#depth++;
    try {
      const result = work();
      if (isOutermost || needsSavepoint) this.run(isOutermost ? 'COMMIT' : 'RELEASE part');
      return result;
    } catch (error) {
      if (this.isOpen) {
        if (isOutermost) this.#undoAll();
        else
          this.#undoPart(
            needsSavepoint ? ['ROLLBACK TO part', 'RELEASE part'] : ['ROLLBACK', 'BEGIN'],
            error as Error,
          );
      }
      throw error;
    } finally {
      this.#depth--;
    }
  }

  /** Compiles the first statement of a text. Returns it, or 0 if there is none, and the rest. */
  prepare(text: string, isUsers = false): [statement: number, rest: string] {
    const { runtime, handle, out } = this.engine;
    const pointer = runtime.newString(text);
    try {
      this.check(runtime.api.sqlite3_prepare_v3(handle, pointer, -1, 0, out, out + 4), isUsers);
      return [runtime.intAt(out), runtime.stringAt(runtime.intAt(out + 4))];
    } finally {
      runtime.api.free(pointer);
    }
  }

  bind(statement: number, parameters: readonly SqlValue[]): void {
    const { values } = this.engine;
    for (let index = 0; index < parameters.length; index++) {
      this.check(values.bind(statement, index + 1, parameters[index] as SqlValue));
    }
  }

  /** Throws unless `result` is fine. */
  check(result: number, isUsers = false): void {
    if (result === RESULT.ok) return;
    const { runtime, vfs, handle } = this.engine;
    const failure = vfs.failure as Error | undefined;
    const error =
      failure ??
      resultError(result, runtime.stringAt(runtime.api.sqlite3_errmsg(handle)), this.name, isUsers);
    vfs.failure = undefined;
    // Gathered writes that SQLite counts as done may be lost, so no part can be kept.
    if (failure) for (const file of vfs.files.values()) file.discard();
    if (this.#depth > 0 && (failure || !this.#isInTransaction())) this.#abandoned = error;
    throw error;
  }

  /** Goes on with another connection's instance. Neither may be in a transaction. */
  takeOver(other: Connection): void {
    [this.#engine, this.#statements] = [other.engine, other.#statements];
    other.close();
  }

  /** Drops the instance, and touches no file. */
  close(): void {
    this.#engine = undefined;
  }

  #isInTransaction(): boolean {
    const { runtime, handle } = this.engine;
    return runtime.api.sqlite3_get_autocommit(handle) === 0;
  }

  #hasWritten(): boolean {
    const { runtime, handle } = this.engine;
    return runtime.api.sqlite3_txn_state(handle, 0) === WRITE_TRANSACTION;
  }

  #undoAll(): void {
    this.#abandoned = undefined;
    try {
      if (this.#isInTransaction()) this.run('ROLLBACK');
    } finally {
      this.#abandoned = undefined;
      for (const file of this.engine.vfs.files.values()) file.discard();
    }
  }

  #undoPart(statements: string[], error: Error): void {
    try {
      for (const statement of statements) this.run(statement);
    } catch {
      this.#abandoned ??= error;
    }
  }
}
