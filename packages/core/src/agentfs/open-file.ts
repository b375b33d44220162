import { checkDurability } from '../base/arguments.ts';
import { OffshootError } from '../base/errors.ts';
import type { Problem } from '../base/problem.ts';
import { runSteps } from '../base/steps.ts';
import { readRange, type Device } from '../device/device.ts';
import { MemoryDevice } from '../device/memory-device.ts';
import { DEFAULT_NAME } from './agent-fs.ts';
import { blankDatabase, install, isHalfCreated, isInWalMode } from './create-file.ts';
import { checkChunkSize } from './create-schema.ts';
import { Database } from './database.ts';
import { isSqlite } from './detect.ts';
import { listTables } from './schema.ts';
import { checkLog, isLog } from './sqlite/check-log.ts';
import { LiveDatabase } from './sqlite/live-database.ts';
import type { AgentFsImageOptions } from './types.ts';
import { findings, problemIn } from './verify.ts';

/** Where the header names the text encoding. 2 and 3 are UTF-16, which sqlite-wasm leaves out. */
const ENCODING_AT = 59;

export interface OpenFile {
  db: Database;
  live: LiveDatabase;
  device: Device;
  /** Absent where the log is only in memory. */
  wal: Device | undefined;
  /** What opening had to pass over. */
  problems: Problem[];
}

/** Opens or creates the database on a device. If that fails, both devices are left open. */
export async function openFile(
  device: Device,
  options: AgentFsImageOptions & { salvage?: boolean },
): Promise<OpenFile> {
  const { name = DEFAULT_NAME, readOnly = false, wal, durability = 'strict' } = options;
  const chunkSize = checkChunkSize(options.chunkSize);
  checkDurability(durability);
  if (!readOnly && !wal && !(device instanceof MemoryDevice)) {
    const mend = 'Pass a device for its -wal file as `wal`, or open it with `readOnly`.';
    throw new OffshootError('EINVAL', `${name} cannot be changed safely without a log. ${mend}`);
  }
  let [main, log] = [device, wal ?? new MemoryDevice()];
  if (device.size === 0 && isLog(log)) {
    throw new OffshootError('ECORRUPT', `${name} is empty, but its -wal file is not.`);
  }
  if (isHalfCreated(device, log) || (device.size === 0 && !readOnly)) {
    const blank = await blankDatabase(name, chunkSize);
    if (readOnly) [main, log] = [blank, new MemoryDevice()];
    else install(blank, device, log);
  }
  checkHeader(main, name);

  const isRelaxed = durability === 'relaxed';
  const problems = await logProblems(log, main, name, readOnly, isRelaxed);
  const live = await LiveDatabase.open(main, log, { ...options, name, readOnly, isRelaxed });
  const { sql } = live.file;
  const mayLackLog = isInWalMode(main) && !isLog(log);
  const lack = 'its -wal file is missing. Open the two together';
  if (mayLackLog && listTables(sql).length === 0) {
    const message = `${name} looks empty because ${lack}: agentfs-sdk leaves all its data there.`;
    throw new OffshootError('EFORMAT', message);
  }
  const beforeChange = (): void => live.beforeChange();
  const db = new Database(sql, { name, readOnly, isPrivate: true, beforeChange });
  // Left there, one torn tail and a later one together would look like damage in the middle.
  if (!readOnly && problems.length > 0) live.checkpoint();
  if (mayLackLog && !wal && readOnly) {
    const warning = problemIn(name, 'warning', `it looks empty, perhaps because ${lack}.`);
    problems.push(...findings(name, () => (isEmpty(db) ? [warning] : [])));
  }
  return { db, live, device, wal, problems };
}

function checkHeader(device: Device, name: string): void {
  if (!isSqlite(device)) {
    const what = device.size === 0 ? 'empty' : isLog(device) ? 'a -wal file' : 'no SQLite database';
    throw new OffshootError('EFORMAT', `${name} is not an AgentFS: it is ${what}.`);
  }
  if ([2, 3].includes(readRange(device, ENCODING_AT, 1)[0] ?? 0)) {
    const message = `${name} is a SQLite database, but not an AgentFS: its text is UTF-16.`;
    throw new OffshootError('EFORMAT', message);
  }
}

async function logProblems(
  log: Device,
  main: Device,
  name: string,
  readOnly: boolean,
  isRelaxed: boolean,
): Promise<Problem[]> {
  const problem = await runSteps(checkLog(log, main, `${name}-wal`));
  if (!problem) return [];
  // Commits that were never flushed may reach the disk in any order.
  if (isRelaxed) return [{ ...problem, severity: 'warning' }];
  if (readOnly || problem.severity === 'warning') return [problem];
  const mend = 'Writing would overwrite them. Open it read-only, or use `offshoot recover`.';
  throw new OffshootError('ECORRUPT', `${problem.message} ${mend}`);
}

function isEmpty(db: Database): boolean {
  return (['fs_dentry', 'kv_store', 'tool_calls'] as const).every(
    (table) => !db.schema.has(table) || db.value(`SELECT 1 FROM ${table} LIMIT 1`) === undefined,
  );
}
