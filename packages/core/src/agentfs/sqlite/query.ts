import { anyText, countOrAll, invalid } from '../../base/arguments.ts';
import { OffshootError } from '../../base/errors.ts';
import { MAX_PAYLOAD_BYTES, MIB } from '../../base/limits.ts';
import { isBytes } from '../../base/plain-value.ts';
import { runSteps, type Steps } from '../../base/steps.ts';
import type { SqlValue } from '../sql.ts';
import type { QueryOptions, QueryResult, QueryValue } from '../types.ts';
import { RESULT } from './c-api.ts';
import type { Connection } from './connection.ts';
import { functionPointer } from './function-pointer.ts';
import type { Runtime } from './runtime.ts';

interface Hooks {
  authorizer: number;
  progress: number;
}

const MAX_RESULT_BYTES = 16 * MIB;
const FIRST_ATTEMPT_MS = 50;
const INSTRUCTIONS_PER_CHECK = 100;
const LIMIT_LENGTH = 0;

const PRAGMA = 19;
/** Transactions, `ATTACH`, `DETACH` and savepoints, which SQLite counts as reading. */
const STATEFUL_ACTIONS = [22, 24, 25, 32];
/** A pragma acts while it is compiled, so only these get that far. */
const REPORTS =
  /^(table_(x?info|list)|index_(x?info|list)|foreign_key_(list|check)|(integrity|quick)_check)$/i;
const SETTINGS =
  /^(page_(size|count)|freelist_count|(schema|user)_version|application_id|encoding|journal_mode|(database|function|collation)_list|compile_options)$/i;

const refusal = (): OffshootError =>
  new OffshootError('EROFS', 'A query may only read: use SELECT, or a PRAGMA that reports.');

/** Runs users' own statements. */
export class Queries {
  readonly #connection: Connection;
  /** A compaction gives the connection another instance. */
  readonly #hooks = new WeakMap<Runtime, Hooks>();
  #attemptEnd = 0;
  #wasRefused = false;

  constructor(connection: Connection) {
    this.#connection = connection;
  }

  async run(text: string, options: QueryOptions = {}): Promise<QueryResult> {
    const { parameters = [], maxRows = 1000, timeoutMs = 10_000, signal } = options;
    if (anyText('A query', text).includes('\0')) throw invalid('A query', 'free of NULs', text);
    if (!Array.isArray(parameters) || !parameters.every(isSqlValue)) {
      throw invalid('`parameters`', 'a list of numbers, strings, bytes and nulls', parameters);
    }
    countOrAll('`maxRows`', maxRows);
    countOrAll('`timeoutMs`', timeoutMs);
    const attempt = (): QueryResult | undefined => this.#attempt(text, parameters, maxRows);
    return runSteps(this.#attempts(attempt, timeoutMs), { signal });
  }

  /** SQLite cannot resume a statement that was interrupted, so each attempt gets twice as long. */
  *#attempts(attempt: () => QueryResult | undefined, timeoutMs: number): Steps<QueryResult> {
    const start = Date.now();
    for (let budgetMs = FIRST_ATTEMPT_MS; ; budgetMs *= 2) {
      this.#attemptEnd = Math.min(Date.now() + budgetMs, start + timeoutMs);
      const result = attempt();
      if (result) return result;
      const done = Date.now() - start;
      if (done >= timeoutMs) {
        const advice = 'Narrow it, or raise `timeoutMs`.';
        throw new OffshootError('ELIMIT', `The query took more than ${timeoutMs} ms. ${advice}`);
      }
      yield { phase: 'Running the query', done, total: timeoutMs };
    }
  }

  #attempt(text: string, parameters: SqlValue[], maxRows: number): QueryResult | undefined {
    const { runtime, handle } = this.#connection.engine;
    const { api } = runtime;
    const hooks = this.#hooks.get(runtime) ?? this.#createHooks();
    this.#hooks.set(runtime, hooks);
    const { authorizer, progress } = hooks;
    const lengthLimit = api.sqlite3_limit(handle, LIMIT_LENGTH, MAX_PAYLOAD_BYTES + MIB);
    api.sqlite3_set_authorizer(handle, authorizer, 0);
    api.sqlite3_progress_handler(handle, INSTRUCTIONS_PER_CHECK, progress, 0);
    this.#wasRefused = false;
    let [statement, second] = [0, 0];
    try {
      let rest: string;
      [statement, rest] = this.#connection.prepare(text, true);
      [second] = this.#connection.prepare(rest, true);
      if (statement === 0 || second !== 0) throw invalid('A query', 'one statement', text);
      if (!api.sqlite3_stmt_readonly(statement)) throw refusal();
      const count = api.sqlite3_bind_parameter_count(statement);
      if (count !== parameters.length) {
        throw invalid('The number of parameters', String(count), parameters.length);
      }
      this.#connection.bind(statement, parameters);
      return this.#collect(statement, maxRows);
    } catch (error) {
      throw (this.#wasRefused as boolean) ? refusal() : error;
    } finally {
      api.sqlite3_finalize(statement);
      api.sqlite3_finalize(second);
      api.sqlite3_progress_handler(handle, 0, 0, 0);
      api.sqlite3_set_authorizer(handle, 0, 0);
      api.sqlite3_limit(handle, LIMIT_LENGTH, lengthLimit);
    }
  }

  #collect(statement: number, maxRows: number): QueryResult | undefined {
    const { runtime, values } = this.#connection.engine;
    const found: QueryResult = { columns: values.names(statement), rows: [], truncated: false };
    for (let sizeBytes = 0; ;) {
      const result = runtime.api.sqlite3_step(statement);
      if (result === RESULT.done) return found;
      if (result === RESULT.interrupted) return undefined;
      if (result !== RESULT.row) this.#connection.check(result, true);
      const row = values.exactRow(statement);
      for (const value of row) sizeBytes += sizeOf(value);
      if (found.rows.length >= maxRows || sizeBytes > MAX_RESULT_BYTES) {
        return { ...found, truncated: true };
      }
      found.rows.push(row);
    }
  }

  #createHooks(): Hooks {
    const { runtime } = this.#connection.engine;
    const authorize = (_: number, action: number, name: number, argument: number): number => {
      const pragma = action === PRAGMA ? runtime.stringAt(name) : undefined;
      const isAllowed =
        pragma === undefined
          ? !STATEFUL_ACTIONS.includes(action)
          : REPORTS.test(pragma) || (argument === 0 && SETTINGS.test(pragma));
      this.#wasRefused ||= !isAllowed;
      return Number(!isAllowed);
    };
    return {
      authorizer: functionPointer(runtime, 'iiiiii', authorize),
      progress: functionPointer(runtime, 'i', () => Number(Date.now() > this.#attemptEnd)),
    };
  }
}

function isSqlValue(value: unknown): boolean {
  return value === null || typeof value === 'number' || typeof value === 'string' || isBytes(value);
}

function sizeOf(value: QueryValue): number {
  return 8 + (typeof value === 'string' || isBytes(value) ? value.length : 0);
}
