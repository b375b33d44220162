import { countOrAll, invalid, wholeNumber } from '../base/arguments.ts';
import { MAX_TIME_MS } from '../base/limits.ts';
import type { Database } from './database.ts';
import { checkName, fromJsonOrText } from './json.ts';
import type { SqlValue } from './sql.ts';
import type { ToolCall, ToolCallQuery, ToolCallStats } from './types.ts';

/**
 * The status of the row `c`. The column of that name is not asked: it may be absent, and it says
 * `pending` of every row that a program following the specification has inserted.
 */
export const STATUS = `CASE WHEN c.error IS NOT NULL THEN 'error'
  WHEN c.completed_at IS NULL THEN 'pending' ELSE 'success' END`;

const NO_DETAILS = `(SELECT NULL AS id, NULL AS started_ms, NULL AS completed_ms,
  NULL AS context_id, NULL AS turn_id, NULL AS returned_nothing)`;

const PENDING = `SELECT id, name, parameters, NULL AS result, NULL AS error, 'pending' AS status,
  started_at, NULL AS completed_at, NULL AS duration_ms, started_ms, NULL AS completed_ms,
  context_id, turn_id FROM offshoot_pending_calls`;

const STARTED_MS = 'ifnull(started_ms, started_at * 1000)';

type Text = string | null;
type Count = number | null;
type Row = [number, string, Text, Text, Text, ToolCall['status'], number, ...Count[]];

function logged(db: Database): string {
  const details = db.schema.has('offshoot_call_details') ? 'offshoot_call_details' : NO_DETAILS;
  return `FROM tool_calls c LEFT JOIN ${details} x ON x.id = c.id`;
}

export function checkSeconds(what: string, value: unknown): number {
  if (typeof value === 'number' && Math.abs(value) <= MAX_TIME_MS / 1000) return value;
  throw invalid(what, 'a time in seconds since 1970', value);
}

export interface CallQuery extends ToolCallQuery {
  id?: number;
  /** What agentfs-sdk's `getRecent` means by `since`. */
  afterSecond?: number;
}

function checkBound(what: string, value: unknown, unit: 'seconds' | 'milliseconds'): number {
  if (value === Infinity || value === -Infinity) return Math.sign(value) * Number.MAX_VALUE;
  if (unit === 'seconds') return checkSeconds(what, value);
  if (typeof value === 'number' && Math.abs(value) <= MAX_TIME_MS) return value;
  throw invalid(what, 'a time in milliseconds since 1970', value);
}

function conditionsOf(query: CallQuery): [string, SqlValue][] {
  const { id, afterSecond, name, status, since, until, contextId, turnId } = query;
  const conditions: [string, SqlValue][] = [];
  if (status !== undefined && !['pending', 'success', 'error'].includes(status)) {
    throw invalid('`status`', 'pending, success or error', status);
  }
  if (id !== undefined) conditions.push(['id =', id]);
  if (name !== undefined) conditions.push(['name =', checkName("A tool's name", name)]);
  if (status !== undefined) conditions.push(['status =', status]);
  if (afterSecond !== undefined)
    conditions.push(['started_at >', checkBound('`since`', afterSecond, 'seconds')]);
  // The whole seconds are what the index has.
  if (since !== undefined) {
    const ms = checkBound('`since`', since, 'milliseconds');
    conditions.push(['started_at >', ms / 1000 - 1], [`${STARTED_MS} >`, ms]);
  }
  if (until !== undefined) {
    const ms = checkBound('`until`', until, 'milliseconds');
    conditions.push(['started_at <', ms / 1000 + 1], [`${STARTED_MS} <=`, ms]);
  }
  if (contextId !== undefined) {
    conditions.push(['context_id =', wholeNumber('`contextId`', contextId)]);
  }
  if (turnId !== undefined) conditions.push(['turn_id =', wholeNumber('`turnId`', turnId)]);
  return conditions;
}

/** The logged and the pending calls as one list. */
export function findCalls(db: Database, query: CallQuery): ToolCall[] {
  const { limit = Infinity, offset = 0, order = 'newest' } = query;
  if (!['newest', 'oldest'].includes(order)) throw invalid('`order`', 'newest or oldest', order);
  const conditions = conditionsOf(query);
  const range = [countOrAll('`limit`', limit) === Infinity ? -1 : limit];
  range.push(wholeNumber('`offset`', offset));
  if (!db.schema.has('tool_calls')) return [];
  const sources = [
    `SELECT c.id AS id, c.name AS name, CAST(c.parameters AS TEXT),
       CASE WHEN x.returned_nothing THEN NULL ELSE CAST(c.result AS TEXT) END,
       CAST(c.error AS TEXT), ${STATUS} AS status, c.started_at AS started_at, c.completed_at,
       c.duration_ms, x.started_ms AS started_ms, x.completed_ms, x.context_id AS context_id,
       x.turn_id AS turn_id ${logged(db)}`,
    ...(db.schema.has('offshoot_pending_calls') ? [PENDING] : []),
  ];
  const where = ['1', ...conditions.map(([test], index) => `${test} ?${index + 3}`)].join(' AND ');
  const direction = order === 'newest' ? 'DESC' : 'ASC';
  const selects = sources.map((source) => `SELECT * FROM (${source}) WHERE ${where}`);
  return db
    .run<Row>(
      `${selects.join(' UNION ALL ')}
       ORDER BY started_at ${direction}, id ${direction} LIMIT ?1 OFFSET ?2`,
      ...range,
      ...conditions.map(([, value]) => value),
    )
    .map(callOf);
}

function callOf(row: Row): ToolCall {
  const [id, name, parameters, result, error, status, started_at, ...counts] = row;
  const [completed_at, duration_ms, startedMs, completedMs, contextId, turnId] = counts;
  return {
    id,
    name,
    ...(parameters !== null && { parameters: fromJsonOrText(parameters) }),
    ...(result !== null && { result: fromJsonOrText(result) }),
    ...(error !== null && { error }),
    status,
    started_at,
    startedAtMs: startedMs ?? started_at * 1000,
    ...(completed_at != null && {
      completed_at,
      completedAtMs: completedMs ?? completed_at * 1000,
    }),
    ...(duration_ms != null && { duration_ms }),
    ...(contextId != null && { contextId }),
    ...(turnId != null && { turnId }),
  };
}

export function callStats(db: Database): ToolCallStats[] {
  if (!db.schema.has('tool_calls')) return [];
  return db
    .run<[string, number, number, number]>(
      `SELECT c.name, count(*), count(c.error),
         ifnull(avg(ifnull(x.completed_ms - x.started_ms, c.duration_ms)), 0) ${logged(db)}
       WHERE ${STATUS} <> 'pending' GROUP BY c.name ORDER BY 2 DESC, 1`,
    )
    .map(([name, total_calls, failed, avg_duration_ms]) => ({
      name,
      total_calls,
      successful: total_calls - failed,
      failed,
      avg_duration_ms,
    }));
}
