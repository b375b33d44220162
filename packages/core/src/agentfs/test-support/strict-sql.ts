import { MemoryDevice } from '../../device/memory-device.ts';
import { DatabaseFile } from '../sqlite/database-file.ts';

/** A real SQLite that refuses all that `Sql` promises never to send. */
export async function strictSql() {
  const { sql } = await DatabaseFile.open(new MemoryDevice(), { name: 'host', readOnly: false });
  const checked = (statement: string, parameters: readonly unknown[] = []) => {
    if (/\b(BEGIN|SAVEPOINT|PRAGMA|LIKE|GLOB|TEMP)\b/i.test(statement) || parameters.length > 100) {
      throw new Error(`Not allowed: ${statement}`);
    }
    return statement;
  };
  return {
    run: (statement, parameters?) => sql.run(checked(statement, parameters), parameters),
    columns: (statement) => sql.columns(checked(statement)),
    transaction: (work) => sql.transaction(work),
  };
}
