import type { Pace } from '../../base/steps.ts';
import type { SqlRow } from '../sql.ts';
import { RESULT } from './c-api.ts';
import type { Connection } from './connection.ts';
import { functionPointer } from './function-pointer.ts';

const INSTRUCTIONS_PER_CHECK = 500;

/** JavaScript Promise Integration, with which WebAssembly can wait for a promise in the middle of a call. */
interface Jspi {
  Suspending: new (f: () => Promise<number>) => () => number;
  promising: (f: (argument: number) => number) => (argument: number) => Promise<number>;
}

/**
 * Runs a statement, which pauses whenever `pace` does if the runtime has JSPI. Nothing else may use
 * the connection meanwhile, and if `pace` throws it is fit only to be closed.
 */
export async function runPausing(sql: Connection, text: string, pace: Pace): Promise<SqlRow[]> {
  const { Suspending, promising } = WebAssembly as Partial<Jspi>;
  if (!Suspending || !promising) return sql.run(text);
  const { runtime, handle, values } = sql.engine;
  const { api } = runtime;
  const [statement] = sql.prepare(text);
  const handler = new Suspending(async () => {
    await pace();
    return RESULT.ok;
  });
  const pointer = functionPointer(runtime, 'i', handler);
  api.sqlite3_progress_handler(handle, INSTRUCTIONS_PER_CHECK, pointer, 0);
  const step = promising(api.sqlite3_step);
  const rows: SqlRow[] = [];
  let result: number;
  while ((result = await step(statement)) === RESULT.row) rows.push(values.row(statement));
  // Only a call through `promising` may reach the handler.
  api.sqlite3_progress_handler(handle, 0, 0, 0);
  api.sqlite3_finalize(statement);
  if (result !== RESULT.done) sql.check(result);
  return rows;
}
