import { anyText, invalid, wholeNumber } from '../base/arguments.ts';
import { hasCode, OffshootError } from '../base/errors.ts';
import type { Database } from './database.ts';
import { callStats, checkSeconds, findCalls, type CallQuery } from './find-calls.ts';
import { checkName, checkSize, toJson } from './json.ts';
import { secondsOf } from './times.ts';
import type { ToolCall, ToolCallLink, ToolCallQuery, ToolCallStats, ToolLog } from './types.ts';

type Link = [contextId: number | null, turnId: number | null];
type Start = [name: string, parameters: string | null, startedMs: number, ...Link];
type Outcome = { result: string | null } | { error: string };

function startOf(name: string, parameters: unknown, ms: number, link: ToolCallLink = {}): Start {
  const id = (what: string, value?: number): number | null =>
    value === undefined ? null : wholeNumber(what, value);
  return [
    checkName("A tool's name", name),
    parameters === undefined ? null : toJson("A call's parameters", parameters),
    ms,
    id('`contextId`', link.contextId),
    id('`turnId`', link.turnId),
  ];
}

const succeeded = (result: unknown): Outcome => ({
  result: result === undefined ? null : toJson("A call's result", result),
});

const failed = (error: string): Outcome => ({
  error: checkSize("A call's error", anyText("A call's error", error)),
});

/** A started call waits in `offshoot_pending_calls`, so that `tool_calls` is only ever added to. */
export class ToolCalls implements ToolLog {
  readonly #db: Database;
  #lastIdAtOpening = 0;

  constructor(db: Database) {
    this.#db = db;
    try {
      this.#lastIdAtOpening = this.#lastId();
    } catch (error) {
      // A damaged log must not keep the files shut. Each use of it meets the damage again.
      if (!hasCode(error, 'ECORRUPT')) throw error;
    }
  }

  start(name: string, parameters?: unknown, link?: ToolCallLink): number {
    const start = startOf(name, parameters, Date.now(), link);
    return this.#change(() => {
      const id = this.#reserveId();
      this.#db.run(
        `INSERT INTO offshoot_pending_calls (id, started_at, name, parameters, started_ms,
           context_id, turn_id) VALUES (?, ?, ?, ?, ?, ?, ?)`,
        ...[id, secondsOf(start[2]), ...start],
      );
      return id;
    });
  }

  success(id: number, result?: unknown): void {
    this.#complete(id, succeeded(result));
  }

  error(id: number, error: string): void {
    this.#complete(id, failed(error));
  }

  record(
    name: string,
    startedAt: number,
    completedAt: number,
    parameters?: unknown,
    result?: unknown,
    error?: string,
    link?: ToolCallLink,
  ): number {
    const startedMs = Math.round(checkSeconds('The start', startedAt) * 1000);
    const completedMs = Math.round(checkSeconds('The completion', completedAt) * 1000);
    if (completedMs < startedMs) throw invalid('The completion', 'after the start', completedAt);
    const start = startOf(name, parameters, startedMs, link);
    // As in agentfs-sdk, an empty error is none.
    const outcome = error ? failed(error) : succeeded(result);
    return this.#change(() => this.#insert(this.#reserveId(), start, completedMs, outcome));
  }

  get(id: number): ToolCall | undefined {
    return this.#find({ id: wholeNumber("A call's id", id) })[0];
  }

  getByName(name: string, limit?: number): ToolCall[] {
    return this.list({ name: anyText("A tool's name", name), limit });
  }

  getRecent(since: number, limit?: number): ToolCall[] {
    return this.#find({ afterSecond: since, limit });
  }

  getStats(): ToolCallStats[] {
    return callStats(this.#db);
  }

  list(query: ToolCallQuery = {}): ToolCall[] {
    return this.#find({ ...query, id: undefined, afterSecond: undefined });
  }

  #find(query: CallQuery): ToolCall[] {
    return findCalls(this.#db, query).map((call) =>
      call.status === 'pending' && call.id <= this.#lastIdAtOpening
        ? { ...call, interrupted: true }
        : call,
    );
  }

  #change<T>(work: () => T): T {
    return this.#db.transaction(() => {
      this.#db.ensure('tool_calls', 'offshoot_pending_calls', 'offshoot_call_details');
      return work();
    });
  }

  #complete(id: number, outcome: Outcome): void {
    const db = this.#db;
    wholeNumber("A call's id", id);
    this.#change(() => {
      const [start] = db.run<Start>(
        `SELECT name, parameters, started_ms, context_id, turn_id
         FROM offshoot_pending_calls WHERE id = ?`,
        id,
      );
      if (!start) throw this.#notPending(id);
      db.run('DELETE FROM offshoot_pending_calls WHERE id = ?', id);
      // A program that ignores the reservation may have taken the id since.
      const isTaken = db.value('SELECT 1 FROM tool_calls WHERE id = ?', id) !== undefined;
      this.#insert(
        isTaken ? this.#reserveId() : id,
        start,
        Math.max(Date.now(), start[2]),
        outcome,
      );
    });
  }

  #notPending(id: number): OffshootError {
    const status = this.get(id)?.status;
    if (status === undefined) return new OffshootError('ENOENT', `There is no tool call ${id}.`);
    if (status !== 'pending') {
      return new OffshootError('ECONFLICT', `Tool call ${id} has completed already.`);
    }
    const cause = `Another program logged tool call ${id} as pending, and the log is insert-only.`;
    return new OffshootError('EPERM', `${cause} Use \`record\` to add its outcome as a new call.`);
  }

  #insert(id: number, start: Start, completedMs: number, outcome: Outcome): number {
    const db = this.#db;
    const [name, parameters, startedMs, ...link] = start;
    const [startedAt, completedAt] = [secondsOf(startedMs), secondsOf(completedMs)];
    // The specification wants one of the two set, so no result is stored as JSON's null.
    const [result, error, status] =
      'error' in outcome
        ? [null, outcome.error, 'error']
        : [outcome.result ?? 'null', null, 'success'];
    const extra = db.schema.has('tool_calls', 'status') ? [status] : [];
    db.run(
      `INSERT INTO tool_calls (id, name, parameters, result, error, started_at, completed_at,
         duration_ms${extra.length > 0 ? ', status' : ''})
       VALUES (?, ?, ?, ?, ?, ?, ?, ?${extra.length > 0 ? ', ?' : ''})`,
      ...[id, name, parameters, result, error, startedAt, completedAt],
      ...[(completedAt - startedAt) * 1000, ...extra],
    );
    const returnedNothing = Number('result' in outcome && outcome.result === null);
    db.run(
      'INSERT OR REPLACE INTO offshoot_call_details VALUES (?, ?, ?, ?, ?, ?)',
      ...[id, startedMs, completedMs, ...link, returnedNothing],
    );
    return id;
  }

  #lastId(): number {
    const last = (table: 'tool_calls' | 'offshoot_pending_calls'): number =>
      this.#db.schema.has(table) ? Number(this.#db.value(`SELECT max(id) FROM ${table}`)) : 0;
    return Math.max(last('tool_calls'), last('offshoot_pending_calls'));
  }

  /** Takes the id from AUTOINCREMENT's counter, so that no other program gives it out. */
  #reserveId(): number {
    const db = this.#db;
    const floor = this.#lastId();
    if (!db.value("SELECT 1 FROM sqlite_master WHERE name = 'sqlite_sequence'")) return floor + 1;
    const counter = db.value("SELECT seq FROM sqlite_sequence WHERE name = 'tool_calls'");
    const id = Math.max(floor, Number(counter ?? 0)) + 1;
    db.run(
      counter === undefined
        ? "INSERT INTO sqlite_sequence (name, seq) VALUES ('tool_calls', CAST(? AS INTEGER))"
        : "UPDATE sqlite_sequence SET seq = CAST(? AS INTEGER) WHERE name = 'tool_calls'",
      id,
    );
    return id;
  }
}
