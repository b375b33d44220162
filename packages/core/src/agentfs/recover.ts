import type { Problem } from '../base/problem.ts';
import { runSteps, type Steps, type TaskOptions } from '../base/steps.ts';
import type { Device } from '../device/device.ts';
import type { ImageRecoverReport } from '../fs/image.ts';
import { SqlAgentFs } from './agent-fs.ts';
import { buildDatabase } from './create-file.ts';
import type { Database } from './database.ts';
import { STATUS } from './find-calls.ts';
import { openFile } from './open-file.ts';
import { repair } from './repair.ts';
import { salvageRows } from './salvage-rows.ts';
import { TABLES, type Table } from './tables.ts';
import { OLD_DATA, rechunk } from './upgrade.ts';
import { problemIn, verifyDatabase } from './verify.ts';

/** Copies the readable rows into a new database of version 0.4, and then makes them consistent. */
export async function recoverAgentFs(
  from: Device,
  to: Device,
  { name, wal, ...task }: TaskOptions & { name?: string; wal?: Device },
): Promise<ImageRecoverReport> {
  const { db, problems } = await openFile(from, { name, wal, readOnly: true, salvage: true });
  const found = await verifyDatabase(db, task);
  return buildDatabase(to, 'The new database', db.schema.chunkSize, async (target) => {
    const losses = await runSteps(salvage(db, target), task);
    const { files } = new SqlAgentFs(target).summary();
    return { files, problems: [...problems, ...found, ...losses] };
  });
}

function* salvage(source: Database, target: Database): Steps<Problem[]> {
  const { schema } = source;
  const problems: Problem[] = [];
  const note = (severity: Problem['severity'], finding: string): void =>
    void problems.push(problemIn(source.name, severity, finding));
  let hasAllChunks = true;
  target.run('DELETE FROM fs_inode');
  target.run('DROP TABLE fs_whiteout');
  // A dialect may lack the column, which `repair` fills in either way.
  target.run(TABLES.fs_whiteout[0].replace('parent_path TEXT NOT NULL', "$& DEFAULT ''"));
  target.run(TABLES.fs_whiteout[1]);
  for (const table of schema.tables as Table[]) {
    if (!schema.has(table)) {
      note(
        'warning',
        `the table ${JSON.stringify(table)} is unknown or unreadable, and is left out.`,
      );
      continue;
    }
    target.ensure(table);
    const isOldData = table === 'fs_data' && schema.version === '0.0';
    if (isOldData)
      target.run(`CREATE TABLE ${OLD_DATA} (ino NOT NULL, "offset" NOT NULL, data NOT NULL)`);
    const columns = isOldData
      ? ['ino', 'offset', 'data']
      : schema.columnsOf(table).filter((column) => target.schema.has(table, column));
    if (yield* salvageRows(source, target, [table, isOldData ? OLD_DATA : table], columns))
      continue;
    note('error', `some rows of ${table} could not be read.`);
    hasAllChunks &&= table !== 'fs_data';
  }
  target.transaction(() => {
    if (schema.version === '0.0') rechunk(target);
    target.run(`UPDATE tool_calls AS c SET status = ${STATUS}`);
    for (const loss of repair(target, hasAllChunks)) note('error', loss);
  });
  return problems;
}
