import { hasCode } from '../base/errors.ts';
import type { Steps } from '../base/steps.ts';
import type { Database } from './database.ts';
import type { SqlRow } from './sql.ts';

const ROWS_PER_STEP = 64;
/** After this many unreadable places in a row, the search strides ever further. */
const SINGLE_STEPS = 2048;

/** Copies the rows of a table that can be read, by no index. Returns whether that was all of them. */
export function* salvageRows(
  source: Database,
  target: Database,
  [from, into]: [from: string, into: string],
  columns: readonly string[],
): Steps<boolean> {
  const list = columns.map((column) => `"${column}"`).join(', ');
  const select = `SELECT rowid, ${list} FROM ${from} NOT INDEXED
    WHERE rowid >= ? ORDER BY rowid LIMIT ?`;
  const insert = `INSERT OR IGNORE INTO ${into} (${list}) VALUES (${columns.map(() => '?').join()})`;
  const read = (start: number, count: number): SqlRow[] | undefined => {
    try {
      return source.run(select, start, count);
    } catch (error) {
      if (!hasCode(error, 'ECORRUPT')) throw error;
      return undefined;
    }
  };

  let isWhole = true;
  for (let [next, failures] = [0, 0]; Number.isSafeInteger(next);) {
    const rows = (failures === 0 ? read(next, ROWS_PER_STEP) : undefined) ?? read(next, 1);
    if (rows?.length === 0) break;
    const last = rows?.at(-1)?.[0];
    if (rows && typeof last === 'number' && last >= next) {
      target.transaction(() => rows.forEach(([, ...values]) => target.run(insert, ...values)));
      [next, failures] = [last + 1, 0];
    } else {
      isWhole = false;
      next += Math.ceil(1.05 ** Math.max(0, ++failures - SINGLE_STEPS));
    }
    yield { phase: `Saving ${from}`, done: next, total: 0 };
  }
  return isWhole;
}
