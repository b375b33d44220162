import { DEFAULT_NAME, SqlAgentFs } from './agent-fs.ts';
import { checkChunkSize, createSchema } from './create-schema.ts';
import { Database } from './database.ts';
import { listTables } from './schema.ts';
import type { Sql } from './sql.ts';
import { TABLES } from './tables.ts';
import type { AgentFs, AgentFsOptions } from './types.ts';

/**
 * Opens an AgentFS in a SQLite that the caller supplies, and loads no other. If that has none of
 * AgentFS's tables, they are added beside its own.
 */
export function openAgentFsOnSql(sql: Sql, options: AgentFsOptions = {}): AgentFs {
  const { name = DEFAULT_NAME, readOnly = false } = options;
  const chunkSize = checkChunkSize(options.chunkSize);
  const isNew = !listTables(sql).some((table) => Object.hasOwn(TABLES, table));
  if (isNew && !readOnly) createSchema(sql, chunkSize);
  return new SqlAgentFs(new Database(sql, { name, readOnly, isPrivate: false }));
}
